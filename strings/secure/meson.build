sources += files(
  'check_labels.c',
  'labelled_automata.c',
  'safe_put.c',
)
