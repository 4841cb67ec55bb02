sources += files(
  'explain_mismatch.c',
  'join.c',
  'list_positions.c',
  'membership.c',
  'membership_table.c',
  'print.c',
  'random_tree.c',
  'schema.c',
  'subschema.c',
)
subdir('solver')
