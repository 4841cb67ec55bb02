sources += files(
  'codec.c',
  'decode_value.c',
  'encode_value.c',
  'parse_line.c',
  'read.c',
  'write.c',
  'write_property.c',
)
