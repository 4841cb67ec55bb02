cli_sources = files(
  'check.c',
  'convert.c',
  'edit.c',
  'lens_command.c',
  'main.c',
  'merge.c',
  'options.c',
  'progress.c',
  'report.c',
  'run.c',
  'sync.c',
  'test.c',
)
