sources += files(
  'annotated.c',
  'typing.c',
)
