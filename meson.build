project(
  'exactrand', 'c',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'c_std=c11'],
)

py = import('python').find_installation(pure: false)
cc = meson.get_compiler('c')

numpy_include = run_command(py, '-c', 'import numpy; print(numpy.get_include())', check: true).stdout().strip()

# Every error bound assumes that each operation is rounded once, to a double, as it is written. These flags go on
# each module, as only there do they come after the user's CFLAGS and so override them.
no_fast_math = ['-fno-fast-math', '-fno-unsafe-math-optimizations', '-fno-finite-math-only']
strict_floats = cc.get_supported_arguments(
  no_fast_math, '-ffp-contract=off', '/fp:precise',
  '-fno-math-errno', '-fno-trapping-math',  # these change no value, and let loops with branches vectorise
)
# Linking with fast-math would add code that turns on flush-to-zero at import. Only a later -O cancels -Ofast.
strict_linking = cc.get_argument_syntax() == 'gcc' ? cc.get_supported_link_arguments(no_fast_math, '-O2') : []

add_project_arguments(
  '-I' + numpy_include,
  '-DNPY_NO_DEPRECATED_API=NPY_2_0_API_VERSION',
  '-DNPY_TARGET_VERSION=NPY_2_0_API_VERSION',
  language: 'c',
)
translate = [py, files('tools/translate.py')]
headers = include_directories('exactrand')

# The options of a Cython module. Glue mostly handles Python objects, and gains nothing from a full optimisation.
kernel = {
  'c_args': strict_floats,
  'link_args': strict_linking,
  'include_directories': headers,
  'dependencies': cc.find_library('m', required: false),
  'install': true,
}
glue = kernel + {'override_options': ['optimization=1']}

subdir('exactrand')
