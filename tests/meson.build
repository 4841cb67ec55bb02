unit_test_sources = files(
  'alignment/align_test.c',
  'api/api_test.c',
  'api/sync_test.c',
  'biflux/laws_test.c',
  'checking/check_test.c',
  'combinators/fusion_test.c',
  'combinators/laws_test.c',
  'combinators/paper_test.c',
  'combinators/scale_test.c',
  'schemas/membership_test.c',
  'schemas/solver_test.c',
  'strings/ambiguity_test.c',
  'strings/laws_test.c',
  'strings/secure_test.c',
  'support/fixture.c',
  'support/formatted.c',
  'support/random_lens.c',
  'support/shapes.c',
  'support/string_lenses.c',
  'support/untyped.c',
  'trees/tree_test.c',
  'xml/read_fast_test.c',
)

unit_tests = executable(
  'unit_tests',
  unit_test_sources,
  include_directories: all_headers,
  dependencies: [internals_dep, dependency('criterion')],
)
test('unit tests', unit_tests, timeout: 300, workdir: meson.project_source_root())

shared_module('faults', 'support/faults.c', name_prefix: '', override_options: ['b_sanitize=none'])

executable('threads', 'api/threads.c', dependencies: [focal_dep, dependency('threads')])
