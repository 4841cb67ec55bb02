sources += files(
  'conflict_markers.c',
  'driver.c',
  'merge_layout.c',
)
