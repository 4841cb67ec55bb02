sources += files(
  'default_values.c',
  'lens.c',
  'subtyping.c',
  'types.c',
)
subdir('check')
subdir('run')
