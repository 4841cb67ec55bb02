sources += files(
  'convert.c',
  'converter.c',
  'losses.c',
)
