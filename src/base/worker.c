#include "base/worker.h"

#include <event2/event.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/queue.h>
#include <unistd.h>

#include "base/util.h"

struct task {
    void (*work)(void *job);
    void (*done)(void *job);
    void *job;
    STAILQ_ENTRY(task) link;
};

STAILQ_HEAD(task_queue, task);

struct worker {
    /* Used only on the event loop. */
    struct event *wake;
    pthread_t thread;
    bool started;
    size_t outstanding;

    int wake_fd; /* or -1, if the process had no descriptor to spare */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct task_queue waiting, finished;
    bool stopping;
};

/* How often to look for finished jobs when the thread has no descriptor to announce them on. */
static const struct timeval poll_interval = {.tv_usec = 5000};

/* Called, and returns, with the lock held. */
static void run_next(struct worker *worker)
{
    struct task *task = STAILQ_FIRST(&worker->waiting);

    STAILQ_REMOVE_HEAD(&worker->waiting, link);
    pthread_mutex_unlock(&worker->lock);
    task->work(task->job);
    pthread_mutex_lock(&worker->lock);
    STAILQ_INSERT_TAIL(&worker->finished, task, link);
    pthread_cond_broadcast(&worker->changed);
    if (worker->wake_fd >= 0)
        eventfd_write(worker->wake_fd, 1);
}

static void *run_thread(void *argument)
{
    struct worker *worker = argument;

    pthread_mutex_lock(&worker->lock);
    while (!worker->stopping) {
        if (STAILQ_EMPTY(&worker->waiting))
            pthread_cond_wait(&worker->changed, &worker->lock);
        else
            run_next(worker);
    }
    pthread_mutex_unlock(&worker->lock);
    return NULL;
}

static void deliver_finished(struct worker *worker, bool wait)
{
    struct task_queue batch = STAILQ_HEAD_INITIALIZER(batch);

    pthread_mutex_lock(&worker->lock);
    while (wait && STAILQ_EMPTY(&worker->finished))
        pthread_cond_wait(&worker->changed, &worker->lock);
    STAILQ_CONCAT(&batch, &worker->finished);
    pthread_mutex_unlock(&worker->lock);

    for (struct task *task = STAILQ_FIRST(&batch), *next; task; task = next) {
        next = STAILQ_NEXT(task, link);
        /* An idle worker must not keep the loop alive, nor wake it. */
        if (--worker->outstanding == 0)
            event_del(worker->wake);
        if (task->done)
            task->done(task->job);
        free(task);
    }
}

static void on_wake(evutil_socket_t fd, UNUSED short what, void *argument)
{
    eventfd_t count;

    if (fd >= 0)
        eventfd_read(fd, &count);
    deliver_finished(argument, false);
}

struct worker *worker_create(struct event_base *base)
{
    struct worker *worker = xcalloc(1, sizeof(*worker));

    worker->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    worker->wake = event_new(base, worker->wake_fd,
                             EV_PERSIST | (worker->wake_fd >= 0 ? EV_READ : 0), on_wake, worker);
    if (!worker->wake)
        abort();
    pthread_mutex_init(&worker->lock, NULL);
    pthread_cond_init(&worker->changed, NULL);
    STAILQ_INIT(&worker->waiting);
    STAILQ_INIT(&worker->finished);
    return worker;
}

void worker_destroy(struct worker *worker)
{
    if (!worker)
        return;
    /* A `done` may submit more. */
    while (worker->outstanding > 0)
        deliver_finished(worker, true);
    if (worker->started) {
        pthread_mutex_lock(&worker->lock);
        worker->stopping = true;
        pthread_cond_broadcast(&worker->changed);
        pthread_mutex_unlock(&worker->lock);
        pthread_join(worker->thread, NULL);
    }
    event_free(worker->wake);
    if (worker->wake_fd >= 0)
        close(worker->wake_fd);
    pthread_cond_destroy(&worker->changed);
    pthread_mutex_destroy(&worker->lock);
    free(worker);
}

/* The thread inherits a full signal mask, so that signals always reach the event loop. */
static bool start_thread(struct worker *worker)
{
    sigset_t all, former;

    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &former);
    int failure = pthread_create(&worker->thread, NULL, run_thread, worker);

    pthread_sigmask(SIG_SETMASK, &former, NULL);
    return !failure;
}

void worker_submit(struct worker *worker, void (*work)(void *job), void (*done)(void *job),
                   void *job)
{
    struct task *task = xcalloc(1, sizeof(*task));

    *task = (struct task){.work = work, .done = done, .job = job};
    if (worker->outstanding++ == 0)
        event_add(worker->wake, worker->wake_fd >= 0 ? NULL : &poll_interval);
    if (!worker->started)
        worker->started = start_thread(worker);

    pthread_mutex_lock(&worker->lock);
    STAILQ_INSERT_TAIL(&worker->waiting, task, link);
    pthread_cond_broadcast(&worker->changed);
    /* With no thread to be had, stalling the loop is better than losing the job. */
    if (!worker->started)
        run_next(worker);
    pthread_mutex_unlock(&worker->lock);
}
