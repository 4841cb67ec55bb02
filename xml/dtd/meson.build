sources += files(
  'content_model.c',
  'print_schemas.c',
  'read.c',
  'validate_tree.c',
)
