sources += files(
  'ambiguity.c',
  'dfa.c',
  'minimize.c',
  'nfa.c',
  'regex.c',
  'split.c',
  'state_pairs.c',
)
