sources += files(
  'clearance.c',
  'random_trials.c',
  'shrink.c',
  'string_lens.c',
  'tree_lens.c',
)
