sources += files(
  'elements.c',
  'filter.c',
  'group.c',
  'hide.c',
  'lift.c',
  'map.c',
  'ordered_by.c',
  'respell.c',
  'rotate_reverse.c',
)
