/* Running git, for what only it knows: its settings, and the versions of a file in conflict. */
#ifndef FOCAL_CLI_GIT_H
#define FOCAL_CLI_GIT_H

#include "core/buffer.h"

/* Returns git's exit status, or -1 if it cannot be run. The arguments end with NULL. With `output`,
 * that gets what git prints, and its errors are not shown. */
int git_run(const char *const *arguments, Buffer *output);

/* The first line of what git prints, which lies in `output`; NULL if it fails. */
const char *git_line(const char *const *arguments, Buffer *output);

#endif
