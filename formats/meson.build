sources += files(
  'document.c',
  'plain_text.c',
  'reader.c',
)
subdir('content_lines')
subdir('csv')
subdir('json')
subdir('layout')
