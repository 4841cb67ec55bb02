sources += files(
  'date_arithmetic.c',
  'date_formats.c',
  'split_trim_translate.c',
  'string_lens.c',
)
