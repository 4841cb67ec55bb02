sources += files(
  'compare.c',
  'copy_out.c',
  'fields.c',
  'fresh_ids.c',
  'functions.c',
  'list.c',
  'name_set.c',
  'path.c',
  'print_notation.c',
  'reshape.c',
  'scan_notation.c',
  'tree.c',
)
