/* Random trees, lenses and schemas as Focal source text, with no regard for one another's types. */
#ifndef FOCAL_TESTS_SUPPORT_UNTYPED_H
#define FOCAL_TESTS_SUPPORT_UNTYPED_H

const char *any_tree(unsigned depth);
const char *any_lens(unsigned depth);
const char *any_schema(unsigned depth);

#endif
