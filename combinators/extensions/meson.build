sources += files(
  'assemble.c',
  'optional.c',
  'quotient.c',
  'trusted.c',
  'via.c',
)
