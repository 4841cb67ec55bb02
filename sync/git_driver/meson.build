sources += files(
  'derived.c',
  'driver.c',
  'line_merge.c',
  'markers.c',
  'merge_parts.c',
  'plan_list.c',
  'sort_additions.c',
  'versions.c',
)
