sources += files(
  'best_pairs.c',
  'common_subsequence.c',
  'equal_keys.c',
  'pairing.c',
  'similar_keys.c',
)
