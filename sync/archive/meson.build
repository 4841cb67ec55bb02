sources += files(
  'backups.c',
  'commit.c',
  'find.c',
  'header.c',
  'open.c',
)
