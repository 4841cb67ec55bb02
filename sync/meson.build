sources += files(
  'diff.c',
  'diff_files.c',
  'forest.c',
  'guards.c',
  'merge_views.c',
  'replicas.c',
  'report.c',
  'rules.c',
  'sync.c',
  'undo.c',
  'whole_views.c',
)
subdir('archive')
subdir('git_driver')
subdir('merge')
subdir('outline')
subdir('records')
