project(
  'exactrand', 'c',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'c_std=c11'],
)

py = import('python').find_installation(pure: false)
cc = meson.get_compiler('c')

numpy_include = run_command(py, '-c', 'import numpy; print(numpy.get_include())', check: true).stdout().strip()

# Every error bound assumes that each operation is rounded once, to a double, as it is written.
# The two -fno flags change no value; they let loops with branches and square roots vectorise.
add_project_arguments(
  cc.get_supported_arguments('-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math', '/fp:precise'),
  '-I' + numpy_include,
  '-DNPY_NO_DEPRECATED_API=NPY_2_0_API_VERSION',
  '-DNPY_TARGET_VERSION=NPY_2_0_API_VERSION',
  language: 'c',
)
cython = [
  py, '-m', 'cython', '-3', '--fast-fail', '-I', meson.project_source_root(),
  '-X', 'boundscheck=False,wraparound=False,cdivision=True,auto_pickle=False,binding=False',
]
headers = include_directories('exactrand')
libm = cc.find_library('m', required: false)

subdir('exactrand')
