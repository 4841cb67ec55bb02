sources += files(
  'compose.c',
  'conditional.c',
  'filter_prune_focus.c',
  'flatten_pivot_join.c',
  'fork.c',
  'hoist_rename_copy.c',
  'id_const_assert.c',
  'map.c',
  'recursion.c',
)
subdir('aligned')
subdir('extensions')
subdir('lists')
subdir('machine')
subdir('text')
subdir('typing')
