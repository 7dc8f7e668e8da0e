# SPDX-License-Identifier: GPL-3.0-or-later
core_sources += files(
  'wh-balance.c',
  'wh-determinant.c',
  'wh-diagnose.c',
  'wh-factored.c',
  'wh-generic.c',
  'wh-model.c',
  'wh-pencil.c',
  'wh-plan.c',
  'wh-program.c',
  'wh-rational.c',
  'wh-root-motion.c',
  'wh-roots.c',
  'wh-sensitivity.c',
  'wh-solver.c',
  'wh-spectrum.c',
  'wh-stamp-sums.c',
)

# The inner loops, once for each instruction set.
instruction_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {
    'avx2': ['-mavx2', '-mfma'],
    'avx2_half': ['-mavx2', '-mfma', '-DWH_N_USED_LANES=4'],
    'avx512': ['-mavx512f', '-mavx512dq', '-mfma'],
  }
endif
# Watching the scope of each inlined vector keeps it in memory, which slows a sanitized build.
unscoped = get_option('b_sanitize').contains('address') ? ['-fno-sanitize-address-use-after-scope'] : []
kernel_libraries = []
foreach name, flags : instruction_sets
  kernel_libraries += static_library('whittle-kernels-' + name, 'wh-kernels.c',
    c_args: flags + unscoped + ['-DWH_KERNELS=wh_kernels_' + name],
    include_directories: includes,
    dependencies: dependency('gio-2.0'),
  )
endforeach
