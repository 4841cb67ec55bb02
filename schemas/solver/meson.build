sources += files(
  'automata.c',
  'cases.c',
  'from_cases.c',
  'question.c',
  'solver.c',
)
