# The layers, lowest first, each with its Cython modules. Meson needs their names to differ across folders.
layers = {
  '_source': ['digits', 'words'],
  '_arithmetic': ['arb', 'constants', 'lazy', 'precision', 'real'],
  '_combinatorial': ['continuous', 'discrete', 'discrete_normal', 'duchon', 'finite', 'memo'],
  '_tables': ['alias', 'cell_table', 'staircase', 'weighted_table'],
  '_vector': ['kernels', 'probe'],
  '_engines': [
    'affine', 'cells', 'counts', 'digit_counts', 'digit_variate', 'formula', 'gamma', 'marginals', 'quantile',
    'sampler', 'switch', 'uniform', 'weighted',
  ],
  '_distributions': ['spec'],
  '_fill': ['driver', 'output', 'run'],
  '_api': ['quick'],
}
modules = []
foreach folder, names : layers
  foreach name : names
    modules += [[folder, name, []]]
  endforeach
endforeach

# The block loops are built for each vector path. They vectorise only if every ball operation is inlined.
inline = cc.get_argument_syntax() == 'gcc' ? ['-DCYTHON_INLINE=inline __attribute__((always_inline))'] : []
inline += cc.get_supported_arguments('-fno-tree-pre', '-fno-thread-jumps', '-fno-tree-sink')
modules += [['_vector', 'portable', inline]]
if cc.get_define('EXACTRAND_X86', prefix: '#include "_source/platform.h"', include_directories: headers) != ''
  avx2 = ['-mavx2', '-mfma', '-mbmi2', '-mtune=skylake']
  avx512 = avx2 + ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mavx512bw', '-mprefer-vector-width=512']
  modules += [['_vector', 'avx2', inline + avx2], ['_vector', 'avx512', inline + avx512]]
endif

foreach module : modules
  py.extension_module(
    module[1], module[0] / module[1] + '.pyx',
    c_args: module[2],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand' / module[0],
    install: true,
  )
endforeach

list_files = '''
import pathlib, sys
root = pathlib.Path(sys.argv[1])
print(*(p.relative_to(root).as_posix() for p in root.rglob("*") if p.suffix in (".py", ".pyi", ".typed")))
'''
python_files = run_command(py, '-c', list_files, meson.current_source_dir(), check: true).stdout().split()
py.install_sources(python_files, subdir: 'exactrand', preserve_path: true)
