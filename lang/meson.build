sources += files(
  'builtins.c',
  'check_sorts.c',
  'declare.c',
  'evaluate.c',
  'find_source.c',
  'literals.c',
  'load_program.c',
  'run_test.c',
  'scope.c',
  'sorts.c',
  'terms.c',
  'value.c',
)
subdir('boom')
subdir('bx')
subdir('fcl')
