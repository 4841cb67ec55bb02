#include "core/threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>

enum { THREAD_STACK_BYTES = 16 << 20 };

typedef struct Task {
    void (*work)(void *data);
    void *data;
    atomic_bool is_done;
} Task;

static void *perform(void *data) {
    Task *task = data;
    task->work(task->data);
    atomic_store(&task->is_done, true);
    return NULL;
}

static bool start_thread(pthread_t *thread, Task *task) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    bool started = pthread_attr_setstacksize(&attributes, THREAD_STACK_BYTES) == 0 &&
                   pthread_create(thread, &attributes, perform, task) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

void run_in_parallel(void (*work)(void *data), void *first, void *second) {
    Task task = {work, second, false};
    pthread_t thread;
    bool is_parallel = start_thread(&thread, &task);
    work(first);
    if (!is_parallel)
        work(second);
    else if (pthread_join(thread, NULL) != 0)
        while (!atomic_load(&task.is_done))
            sched_yield();
}
