sources += files(
  'archive.c',
  'backups.c',
  'diff.c',
  'diff_files.c',
  'forest.c',
  'merge_views.c',
  'replicas.c',
  'rules.c',
  'sync.c',
)
subdir('git_driver')
subdir('merge')
