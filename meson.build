project(
  'focal',
  'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>=1.0',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=release'],
)

compiler = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DFOCAL_VERSION="@0@"'.format(meson.project_version()),
  compiler.get_supported_arguments(
    '-Wconversion',
    '-Wformat=2',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wvla',
    '-Wwrite-strings',
    # Tables of functions share signatures, and structs rely on zero for what is left out.
    '-Wno-unused-parameter',
    '-Wno-missing-field-initializers',
  ),
  language: 'c',
)

python = find_program('python3')
dependencies = [
  dependency('expat', version: '>=2.4'),
  dependency('libxml-2.0', include_type: 'system'),
  dependency('libplist-2.0', include_type: 'system'),
  dependency('libmd'),
  dependency('libutf8proc'),
  dependency('libidn2'),
  dependency('libxxhash'),
  # Its headers alone: sync/git_driver/line_merge.c loads it.
  dependency('libgit2', version: '>=1.5', include_type: 'system').partial_dependency(
    compile_args: true,
    includes: true,
  ),
  dependency('dl'),
  dependency('threads'),
  compiler.find_library('m', required: false),
]

shipped_programs = []
subdir('lang/library')
subdir('converters')
subdir('examples')

generated = [
  custom_target(
    input: ['scripts/embed_library.py', shipped_programs],
    output: 'library_files.c',
    command: [python, '@INPUT0@', '@OUTPUT@', shipped_programs],
  ),
  custom_target(
    input: 'scripts/html_entities.py',
    output: 'html_references.c',
    command: [python, '@INPUT@', '@OUTPUT@'],
  ),
]

# In the order of the layers: a folder includes only those before it, which scripts/lint checks.
sources = []
subdir('core')
subdir('trees')
subdir('schemas')
subdir('alignment')
subdir('strings')
subdir('combinators')
subdir('formats')
subdir('xml')
subdir('biflux')
subdir('checking')
subdir('documents')
subdir('lang')
subdir('convert')
subdir('sync')
subdir('api')

public_headers = include_directories('include')
all_headers = [public_headers, include_directories('.')]

internals = static_library(
  'internals',
  sources + generated,
  include_directories: all_headers,
  dependencies: dependencies,
  gnu_symbol_visibility: 'hidden',
)
internals_dep = declare_dependency(link_with: internals, include_directories: public_headers)

shared_library(
  'focal',
  link_whole: internals,
  dependencies: dependencies,
  version: meson.project_version(),
  soversion: 0,
  install: true,
)
libfocal = custom_target(
  input: ['packaging/hide_private_symbols.py', internals],
  output: 'libfocal.a',
  command: [python, '@INPUT0@', '@INPUT1@', '@OUTPUT@', compiler.cmd_array()],
  install: true,
  install_dir: get_option('libdir'),
)
focal_dep = declare_dependency(
  link_with: libfocal,
  dependencies: dependencies,
  include_directories: public_headers,
)
meson.override_dependency('focal', focal_dep)

subdir('cli')
focal = executable('focal', cli_sources, dependencies: internals_dep, install: true)
meson.override_find_program('focal', focal)

install_subdir('include/focal', install_dir: get_option('includedir'))
# Named as libraries, so that a user of the shared one needs no headers but ours.
import('pkgconfig').generate(
  name: 'focal',
  description: 'Lenses between documents and views',
  libraries: ['-L${libdir}', '-lfocal'],
  libraries_private: [
    '-lexpat',
    '-lxml2',
    '-lplist-2.0',
    '-lmd',
    '-lutf8proc',
    '-lidn2',
    '-lxxhash',
    '-ldl',
    '-lm',
    '-pthread',
  ],
)

documents = get_option('datadir') / 'doc/focal'
install_data('README.md', 'LICENSE', install_dir: documents)
install_subdir('docs', install_dir: documents)
install_subdir(
  'converters',
  exclude_files: [
    'meson.build',
    'addresses/meson.build',
    'bookmarks/meson.build',
    'calendars/meson.build',
  ],
  install_dir: documents,
)
install_subdir('examples', exclude_files: 'meson.build', install_dir: documents)
subdir('packaging')

if get_option('tests')
  executable('synchronizer', 'examples/synchronizer/synchronizer.c', dependencies: focal_dep)
  subdir('tests')
endif

if get_option('fuzz')
  subdir('tests/fuzz')
endif
