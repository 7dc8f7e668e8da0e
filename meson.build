# SPDX-License-Identifier: GPL-3.0-or-later
project('whittle', 'c',
  version: '0.2.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'],
)

app_id = 'app.whittle.Whittle'
cc = meson.get_compiler('c')
if cc.sizeof('void *') < 8
  error('Whittle needs a 64-bit machine: its exact arithmetic uses 128-bit products.')
endif
gnome = import('gnome')
i18n = import('i18n')

add_project_arguments(
  cc.get_supported_arguments(
    '-Wno-unused-parameter', # callbacks have fixed signatures
    '-Wno-missing-field-initializers',
    '-Wno-psabi', # vectors are passed only to functions that are inlined
    '-fno-semantic-interposition', # or -fPIC forbids inlining a function into its own file
    '-Wformat=2',
    '-Wimplicit-fallthrough',
    '-Wmissing-prototypes',
    '-Wpointer-arith',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wundef',
    '-Wvla',
    '-Wwrite-strings',
  ),
  '-DG_LOG_DOMAIN="Whittle"',
  '-DGETTEXT_PACKAGE="whittle"',
  language: 'c',
)

config = configuration_data()
config.set_quoted('WH_APP_ID', app_id)
config.set_quoted('WH_VERSION', meson.project_version())
config.set_quoted('WH_LOCALE_DIR', get_option('prefix') / get_option('localedir'))
configure_file(output: 'config.h', configuration: config)
precompile = get_option('precompiled_headers')
includes = include_directories('.', 'src')

subdir('po')
subdir('data')
if get_option('window')
  subdir('icons')
  subdir('ui')
endif
subdir('src')
if get_option('tests')
  subdir('tests')
endif
