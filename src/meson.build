# SPDX-License-Identifier: GPL-3.0-or-later
# A folder includes only folders above it in this list.
core_sources = []
subdir('base')
subdir('expr')
subdir('circuit')
subdir('numeric')
subdir('netlist')
subdir('reader')
subdir('schematic')
subdir('devices')
subdir('bias')
subdir('load')
subdir('symbolic')
subdir('verify')
subdir('simplify')
subdir('analysis')
subdir('report')
subdir('typeset')
subdir('plot')

core_dependencies = [
  # First, since the loader looks up 5,000 of its own symbols in each library before it.
  cc.find_library('flint', has_headers: 'flint/fmpz_mpoly.h'),
  dependency('gio-2.0', version: '>= 2.74'),
  dependency('pangocairo'),
  dependency('gsl'),
  cc.find_library('klu', has_headers: 'suitesparse/klu.h'),
  cc.find_library('btf'),
  dependency('gmp'),
  dependency('threads'),
  cc.find_library('m'),
]

core_library = static_library('whittle-core', core_sources,
  c_pch: precompile ? '../build-aux/pch/core.h' : [],
  include_directories: includes,
  dependencies: core_dependencies,
  link_whole: kernel_libraries,
)
core = declare_dependency(
  link_with: core_library,
  include_directories: includes,
  dependencies: core_dependencies,
)

subdir('cli')
if get_option('window')
  subdir('app')
endif
