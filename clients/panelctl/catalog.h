/* The daemon's methods, as its OpenRPC document describes them, and their names as commands. */
#pragma once

#include "panelctl/ctl.h"

/*
 * Sets `ctl->document` from the daemon. With `offline`, a daemon that cannot be reached is no
 * failure as long as the paneld program can be found to print the document.
 */
int catalog_load(struct ctl *ctl, bool offline);
json_t *catalog_methods(const struct ctl *ctl);
const json_t *catalog_method(const struct ctl *ctl, const char *name);

/* The method that the first one or two words name, or NULL. Moves `*words` past them. */
const json_t *catalog_find(const struct ctl *ctl, char ***words);
/* Whether `name` is the part before the dot of some method. */
bool catalog_is_group(const struct ctl *ctl, const char *name);
/* The part of a method's name after "group.", or NULL if it is in another group. */
const char *catalog_member(const json_t *method, const char *group);
/* The shortest command for a method, such as "text" or "surface create". The caller frees it. */
char *catalog_command(const struct ctl *ctl, const json_t *method);
/* Reports that `words` name no command, with the nearest one. */
int catalog_unknown(const struct ctl *ctl, char **words);

/* A method's parameters, less `display`. They borrow from the document. */
struct param *catalog_params(const json_t *method);
void catalog_params_free(struct param *params);
