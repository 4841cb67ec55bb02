sources += files(
  'edge_buffer.c',
  'fusion.c',
  'run.c',
  'trace_output.c',
)
