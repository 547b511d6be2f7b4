#include "clients.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/sim.h"

#define CLIENTS 3
#define WITNESS_SIDE 4
#define WITNESS_CLIENT 9

static const char *const keys[] = {"a", "b", "c", "d", "e", "f", NULL, NULL};
static const char *const names[] = {"main", "main", "one", "two", "three"};
static const char *const screens[] = {NULL, NULL, "home", "setup", "log"};
static const char *const texts[] = {"12.5",    "12.7",    "9.1",         "OK",
                                    "温度 25", "é µ ①",   "a b  c",      "two\nlines",
                                    "",        "ｱｲｳ 〜−", "\x1b\x0b\r!", "a longer label"};
static const int colors[] = {0x0000, 0xFFFF, 0xF800, 0x07E0, 0x001F, 0x8410, COLOR_NONE};

static void answered(struct request *request)
{
    struct clients *clients = request->clients;

    if (++request->replies > 1)
        clients->complaint = "a request got two replies";
    clients->all_answered = --clients->unanswered == 0;
}

static void on_outcome(struct waiter *waiter, enum outcome outcome)
{
    struct request *request = CONTAINER_OF(waiter, struct request, waiter);

    if (request->witness >= 0 && !request->seen && !request->clients->unchecked &&
        outcome == OUTCOME_SHOWN) {
        if (getenv("FAULTS_TRACE"))
            printf("%.4f complaint about witness %d\n", (double)request->clients->world->now / SEC,
                   request->witness);
        request->clients->complaint =
            "a reply said `shown` of something that the panel never showed";
    }
    answered(request);
}

static void on_job_done(struct job *job, json_t *result, UNUSED const struct error *error)
{
    json_decref(result);
    answered(CONTAINER_OF(job, struct request, job));
}

static struct request *new_request(struct clients *clients)
{
    struct request *request = &clients->requests[clients->count++];

    *request = (struct request){.waiter.done = on_outcome, .clients = clients, .witness = -1};
    clients->unanswered++;
    clients->all_answered = false;
    return request;
}

static struct waiter *maybe_waiter(struct clients *clients)
{
    return one_in(clients->dice, 3) ? NULL : &new_request(clients)->waiter;
}

static void observe(void *context)
{
    struct clients *clients = context;
    struct sim *sim = clients->world->sim;

    if (clients->revision == sim_revision(sim))
        return;
    clients->revision = sim_revision(sim);
    for (size_t i = 0; i < clients->count; i++) {
        struct request *request = &clients->requests[i];

        if (request->witness >= 0 && !request->seen && !request->replies)
            request->seen =
                frame_get(sim_glass(sim), request->witness * WITNESS_SIDE + 1, 1) == request->color;
    }
}

void clients_init(struct clients *clients, struct world *world, struct dice *dice)
{
    struct scene *scene = display_scene(world->display);
    struct surface_style style = {.rect = {0, 0, scene->area.w, WITNESS_SIDE},
                                  .z = 1000,
                                  .background = scene->main->style.background,
                                  .visible = true,
                                  .persist = true};
    struct change change;

    *clients = (struct clients){.world = world, .dice = dice, .all_answered = true};
    scene_add(scene, "witness", &style, &change, NULL);
    display_commit(world->display, &change, WITNESS_CLIENT, NULL);
    if (display_device(world->display)->caps.acks) {
        world->observe = observe;
        world->context = clients;
    }
}

static void draw_witness(struct clients *clients)
{
    struct display *display = clients->world->display;
    struct surface *surface = scene_find(display_scene(display), "witness");
    struct request *request = new_request(clients);
    int slot = roll(clients->dice, 0, WITNESSES - 1);
    const struct item *old = surface_find(surface, keys[slot]);

    request->witness = slot;
    request->color = (uint16_t)(0x1000 + clients->count * 33);
    if (display_device(display)->caps.mono)
        request->color = old ? (uint16_t)~old->element.background : COLOR_BLACK;
    clients->revision = 0;
    observe(clients);
    display_draw(display, surface, keys[slot],
                 &(struct element){.kind = ELEMENT_RECT,
                                   .x = slot * WITNESS_SIDE,
                                   .w = WITNESS_SIDE,
                                   .h = WITNESS_SIDE,
                                   .color = COLOR_NONE,
                                   .background = request->color},
                 WITNESS_CLIENT, &request->waiter, NULL);
}

static struct picture *random_picture(struct dice *dice)
{
    int width = roll(dice, 1, 24), height = roll(dice, 1, 16), grain = roll(dice, 1, 4);
    struct picture *picture = picture_create(width, height, one_in(dice, 3));
    int palette = roll(dice, 1, 5);
    uint64_t seed = dice_next(dice);

    for (int i = 0; i < width * height; i++) {
        struct dice own = {seed + (uint64_t)(i / width / grain * 64 + i % width / grain)};

        picture->pixels[i] = (uint16_t)colors[roll(&own, 0, palette)];
        if (picture->alpha)
            picture->alpha[i] = (uint8_t)(roll(&own, 0, 2) * 255 / 2);
    }
    return picture;
}

/* Places repeat often, so that elements meet, line up and replace each other. */
static int random_place(struct dice *dice, int side)
{
    return one_in(dice, 2) ? roll(dice, 0, 3) * 16 + 4 : roll(dice, -20, side);
}

static struct element random_element(struct dice *dice, struct rect area, double *values)
{
    static const int sizes[] = {0, 0, 0, 16, 24, 32, 12};
    struct element element = {.kind = (enum element_kind)roll(dice, 0, ELEMENT_KINDS + 3)};

    if (element.kind >= ELEMENT_KINDS)
        element.kind = ELEMENT_TEXT;
    element.x = random_place(dice, area.w);
    element.y = random_place(dice, area.h);
    element.w = roll(dice, element.kind == ELEMENT_ELLIPSE ? 0 : 1, 60);
    element.h = roll(dice, element.kind == ELEMENT_ELLIPSE ? 0 : 1, 40);
    element.color = PICK(dice, colors);
    element.background = PICK(dice, colors);
    element.size = PICK(dice, sizes);
    element.text = (char *)PICK(dice, texts);
    element.max = 100;
    element.value = roll(dice, -10, 110);

    switch (element.kind) {
    case ELEMENT_LINE:
        element.x2 = random_place(dice, area.w);
        element.y2 = random_place(dice, area.h);
        element.size = one_in(dice, 4) ? 3 : 1;
        break;
    case ELEMENT_TEXT:
        element.h = 0;
        element.w = one_in(dice, 3) ? element.w * 2 : 0;
        element.wrap = element.w && one_in(dice, 2);
        element.align = element.w ? (enum align)roll(dice, 0, 2) : ALIGN_LEFT;
        break;
    case ELEMENT_IMAGE:
        element.picture = random_picture(dice);
        break;
    case ELEMENT_DIGITS:
        element.text = (char *)texts[roll(dice, 0, 2)];
        break;
    case ELEMENT_CHART:
        element.values = values;
        element.count = (size_t)roll(dice, 0, 20);
        element.min = one_in(dice, 2) ? 0 : NAN;
        break;
    case ELEMENT_MARQUEE:
        element.speed = roll(dice, 0, 2) * 20;
        break;
    case ELEMENT_QR:
        element.text = "paneld";
        element.size = roll(dice, 29, 60);
        break;
    default:
        break;
    }
    return element;
}

static void draw(struct clients *clients, struct surface *surface, uint64_t client)
{
    struct display *display = clients->world->display;
    struct dice *dice = clients->dice;
    const char *key = PICK(dice, keys);
    struct item *old = surface_find(surface, key);
    struct waiter *waiter = maybe_waiter(clients);
    double values[20];
    bool accepted;

    for (size_t i = 0; i < ARRAY_SIZE(values); i++)
        values[i] = roll(dice, 0, 100);
    if (old && old->element.kind == ELEMENT_CHART && !one_in(dice, 4)) {
        accepted =
            display_append(display, old, values, (size_t)roll(dice, 1, 3), client, waiter, NULL);
    } else if (old && old->element.kind == ELEMENT_TEXT && !one_in(dice, 4)) {
        struct element element = old->element;

        element.text = (char *)PICK(dice, texts);
        accepted = display_draw(display, surface, key, &element, client, waiter, NULL);
    } else {
        struct element element = random_element(dice, display_scene(display)->area, values);

        accepted = display_draw(display, surface, key, &element, client, waiter, NULL);
        picture_unref(element.picture);
    }
    if (!accepted && waiter)
        waiter->done(waiter, OUTCOME_REFUSED);
}

static struct surface_style random_style(struct dice *dice, struct rect area)
{
    struct surface_style style = {.rect = area};

    if (!one_in(dice, 4)) {
        style.rect.x = random_place(dice, area.w / 2);
        style.rect.y = random_place(dice, area.h / 2);
        style.rect.w = roll(dice, 1, area.w);
        style.rect.h = roll(dice, 1, area.h);
    }
    style.z = roll(dice, 0, 2);
    style.background = (uint16_t)colors[roll(dice, 0, 5)];
    style.screen = PICK(dice, screens);
    style.visible = !one_in(dice, 6);
    style.persist = one_in(dice, 2);
    style.ttl = one_in(dice, 6) ? roll(dice, 1, 900) * MSEC : 0;
    return style;
}

static void rearrange(struct clients *clients, const char *name, uint64_t client)
{
    struct display *display = clients->world->display;
    struct scene *scene = display_scene(display);
    struct surface *surface = scene_find(scene, name);
    struct surface_style style = random_style(clients->dice, scene->area);
    struct change change;

    if (surface == scene->main) {
        scene_clear(scene, surface, &change);
    } else if (surface && one_in(clients->dice, 2)) {
        scene_remove(scene, surface, &change);
    } else {
        if (surface)
            scene_restyle(scene, surface, &style, &change);
        else
            surface = scene_add(scene, name, &style, &change, NULL);
        surface->owner_peer = client;
        display_renew(display, surface);
    }
    display_commit(display, &change, client, maybe_waiter(clients));
}

static void command(struct clients *clients, uint64_t client)
{
    struct display *display = clients->world->display;
    const struct caps *caps = &display_device(display)->caps;

    if (caps->buzzer && one_in(clients->dice, 2)) {
        struct request *request = new_request(clients);

        request->job = (struct job){{COMMAND_BEEP, .value = 20}, client, on_job_done};
        if (!link_submit(display_link(display), &request->job, NULL))
            answered(request);
    } else if (caps->backlight) {
        display_light(display, (struct lighting){roll(clients->dice, 0, 100), false},
                      maybe_waiter(clients));
    }
}

void clients_act(struct clients *clients)
{
    struct display *display = clients->world->display;
    struct scene *scene = display_scene(display);
    struct dice *dice = clients->dice;
    uint64_t client = (uint64_t)roll(dice, 1, CLIENTS);
    const char *name = PICK(dice, names), *screen = PICK(dice, screens);
    struct surface *surface = scene_find(scene, name);
    struct item *item = surface ? surface_find(surface, PICK(dice, keys)) : NULL;
    struct change change;
    int chance = roll(dice, 0, 99);

    if (chance < 20) {
        draw_witness(clients);
    } else if (chance < 26 || !surface) {
        rearrange(clients, name, client);
    } else if (chance < 33 && item) {
        scene_erase(scene, item, &change);
        display_commit(display, &change, client, maybe_waiter(clients));
    } else if (chance < 42 && scene_has_screen(scene, screen)) {
        display_show_screen(display, screen, client, maybe_waiter(clients));
    } else if (chance == 42) {
        display_forget_client(display, client);
    } else if (chance == 43 || display_holder(display)) {
        if (display_holder(display))
            display_release(display);
        else
            display_acquire(display, client, NULL);
    } else if (chance == 44) {
        display_rotate(display, (struct rotation){roll(dice, 50, 500) * MSEC});
    } else if (chance < 48) {
        clients_sync(clients);
    } else if (chance < 52) {
        command(clients, client);
    } else {
        draw(clients, surface, client);
    }
}

void clients_settle(struct clients *clients)
{
    struct display *display = clients->world->display;
    struct scene *scene = display_scene(display);

    display_release(display);
    display_rotate(display, (struct rotation){0});
    for (size_t i = 0; i < scene->count; i++) {
        for (struct item *item = TAILQ_FIRST(&scene->surfaces[i]->items); item;
             item = TAILQ_NEXT(item, in_surface)) {
            struct element still = item->element;
            struct change change;

            if (still.kind != ELEMENT_MARQUEE)
                continue;
            still.speed = 0;
            scene_replace(scene, item, &still, item->author, &change, NULL);
            display_commit(display, &change, 1, NULL);
        }
    }
}

void clients_sync(struct clients *clients)
{
    display_sync(clients->world->display, &new_request(clients)->waiter);
}
