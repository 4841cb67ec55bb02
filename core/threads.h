/* Using a second core. */
#ifndef FOCAL_CORE_THREADS_H
#define FOCAL_CORE_THREADS_H

/* Calls `work` on both: at the same time if a thread can be started, and else in turn. */
void run_in_parallel(void (*work)(void *data), void *first, void *second);

#endif
