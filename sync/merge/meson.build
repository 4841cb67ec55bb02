sources += files(
  'lists.c',
  'match_elements.c',
  'nodes.c',
  'order.c',
  'placement.c',
)
