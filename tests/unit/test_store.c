#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/store.h"

struct place {
    char folder[32];
    char *path, *aside;
};

static int set_up(void **state)
{
    struct place *place = xmemdup(&(struct place){"/tmp/paneld-XXXXXX"}, sizeof(*place));

    *state = place;
    assert_non_null(mkdtemp(place->folder));
    assert_int_equal(rmdir(place->folder), 0);
    place->path = store_path(place->folder, "main", "json");
    place->aside = xasprintf("%s.damaged", place->path);
    return 0;
}

/* Fails if a temporary file was left behind. */
static int tear_down(void **state)
{
    struct place *place = *state;

    unlink(place->path);
    unlink(place->aside);
    int status = rmdir(place->folder);

    free(place->path);
    free(place->aside);
    free(place);
    return status;
}

static bool save(const struct place *place, int version, int padding, struct error *error)
{
    json_t *content =
        json_pack("{s:i, s:o}", "n", padding, "pad", json_sprintf("%*s", padding, ""));
    bool saved = store_write(place->path, "test", version, content, error);

    json_decref(content);
    return saved;
}

static json_int_t load(const struct place *place)
{
    json_t *content = store_read(place->path, "test", 1);
    json_int_t number = content ? json_integer_value(json_object_get(content, "n")) : -1;

    json_decref(content);
    return number;
}

static void what_was_written_is_read_back(void **state)
{
    assert_int_equal(load(*state), -1);
    assert_true(save(*state, 1, 7, NULL));
    assert_int_equal(load(*state), 7);
}

static void a_damaged_foreign_or_newer_file_is_set_aside(void **state)
{
    const struct place *place = *state;

    assert_true(save(place, 2, 7, NULL));
    assert_int_equal(load(place), -1);
    assert_int_equal(unlink(place->aside), 0);

    assert_true(save(place, 1, 7, NULL));
    assert_null(store_read(place->path, "other", 1));
    assert_int_equal(unlink(place->aside), 0);

    assert_true(save(place, 1, 7, NULL));
    assert_int_equal(truncate(place->path, 20), 0);
    assert_int_equal(load(place), -1);
    assert_int_equal(unlink(place->aside), 0);
}

static void a_full_disk_keeps_the_old_file(void **state)
{
    struct rlimit old;
    struct error error;

    assert_true(save(*state, 1, 7, NULL));
    signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &old);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, old.rlim_max});
    bool saved = save(*state, 1, 100000, &error);

    setrlimit(RLIMIT_FSIZE, &old);
    assert_false(saved);
    assert_non_null(strstr(error.message, "free space"));
    assert_int_equal(load(*state), 7);
}

static void a_writer_killed_at_any_moment_leaves_a_whole_file(void **state)
{
    assert_true(save(*state, 1, 50000, NULL));
    for (unsigned delay = 0; delay < 4000; delay += 200) {
        pid_t child = fork();

        assert_true(child >= 0);
        if (child == 0) {
            for (int odd = 0; save(*state, 1, 50000 + odd, NULL);)
                odd = !odd;
            _exit(EXIT_FAILURE);
        }
        usleep(delay); /* picks the moment; any moment must pass */
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
        assert_in_range(load(*state), 50000, 50001);
    }
    assert_true(save(*state, 1, 1, NULL));
}

static void no_name_escapes_its_folder_or_meets_another(void **state UNUSED)
{
    char *first = xasprintf("%300s", "a"), *second = xasprintf("%300s", "b");
    char *paths[] = {store_path("/d", "../a b", "json"), store_path("/d", first, "json"),
                     store_path("/d", second, "json")};

    assert_string_equal(paths[0], "/d/%2E%2E%2Fa%20b.json");
    assert_true(strlen(paths[1]) < 240);
    assert_string_not_equal(paths[1], paths[2]);
    for (size_t i = 0; i < ARRAY_SIZE(paths); i++)
        free(paths[i]);
    free(first);
    free(second);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(what_was_written_is_read_back),
        TEST(a_damaged_foreign_or_newer_file_is_set_aside),
        TEST(a_full_disk_keeps_the_old_file),
        TEST(a_writer_killed_at_any_moment_leaves_a_whole_file),
        cmocka_unit_test(no_name_escapes_its_folder_or_meets_another),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
