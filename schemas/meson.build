sources += files(
  'dispatch.c',
  'explain.c',
  'inside.c',
  'join.c',
  'member.c',
  'schema.c',
)
