#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <event2/event.h>
#include <pthread.h>
#include <signal.h>

#include "base/util.h"
#include "base/worker.h"

#define JOBS 200

struct run {
    struct worker *worker;
    pthread_t loop;
    int worked, finished;
    int follow_ups;
};

struct job {
    struct run *run;
    int worked_as, finished_as;
    bool on_loop, signals_blocked;
};

static void work(void *argument)
{
    struct job *job = argument;
    sigset_t mask;

    pthread_sigmask(SIG_BLOCK, NULL, &mask);
    job->signals_blocked = sigismember(&mask, SIGTERM) && sigismember(&mask, SIGHUP);
    job->on_loop = pthread_equal(pthread_self(), job->run->loop);
    job->worked_as = job->run->worked++;
}

static void done(void *argument)
{
    struct job *job = argument;

    assert_true(pthread_equal(pthread_self(), job->run->loop));
    job->finished_as = job->run->finished++;
    if (job->run->follow_ups-- > 0)
        worker_submit(job->run->worker, work, done, job);
}

static void jobs_run_in_order_off_the_loop_and_finish_on_it(UNUSED void **state)
{
    struct event_base *base = event_base_new();
    struct run run = {worker_create(base), pthread_self()};
    struct job jobs[JOBS];

    for (int i = 0; i < JOBS; i++) {
        jobs[i] = (struct job){&run};
        worker_submit(run.worker, work, done, &jobs[i]);
    }
    /* It returns because an idle worker leaves no event pending. */
    event_base_dispatch(base);
    for (int i = 0; i < JOBS; i++) {
        assert_int_equal(jobs[i].worked_as, i);
        assert_int_equal(jobs[i].finished_as, i);
        assert_false(jobs[i].on_loop);
        assert_true(jobs[i].signals_blocked);
    }
    worker_destroy(run.worker);
    event_base_free(base);
}

static void destroying_finishes_every_job_and_those_that_they_submit(UNUSED void **state)
{
    struct event_base *base = event_base_new();
    struct run run = {worker_create(base), pthread_self(), .follow_ups = 5};
    struct job jobs[] = {{&run}, {&run}};

    worker_submit(run.worker, work, done, &jobs[0]);
    worker_submit(run.worker, work, done, &jobs[1]);
    worker_destroy(run.worker);
    assert_int_equal(run.finished, 7);
    event_base_free(base);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(jobs_run_in_order_off_the_loop_and_finish_on_it),
        cmocka_unit_test(destroying_finishes_every_job_and_those_that_they_submit),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
