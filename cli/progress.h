/* A line on a terminal that says what is being done, once the work has taken a second. */
#ifndef FOCAL_CLI_PROGRESS_H
#define FOCAL_CLI_PROGRESS_H

/* `stage` must be a literal. */
void progress_begin(const char *stage);

/* Shows nothing for standard input, which someone may be typing. */
void progress_reading(const char *path);

/* Wipes the line, as must be done before anything else is printed. */
void progress_end(void);

#endif
