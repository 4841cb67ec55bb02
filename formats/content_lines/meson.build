sources += files(
  'codec.c',
  'decode_value.c',
  'encode_value.c',
  'read.c',
  'parse_line.c',
  'write.c',
  'write_property.c',
)
