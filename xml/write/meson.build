sources += files(
  'element.c',
  'start_tag.c',
  'style.c',
  'text.c',
  'white_space.c',
)
