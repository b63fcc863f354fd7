# The layers, lowest first, each with its Cython modules. Meson needs their names to differ across folders.
layers = {
  '_source': ['digits', 'words'],
  '_arithmetic': ['arb', 'constants', 'lazy', 'precision', 'real'],
  '_combinatorial': ['continuous', 'discrete', 'discrete_normal', 'duchon', 'finite', 'memo'],
  '_tables': ['alias', 'cell_table', 'staircase', 'weighted_table'],
  '_vector': ['kernels', 'portable', 'probe'],
  '_engines': [
    'affine', 'cells', 'counts', 'digit_counts', 'digit_variate', 'formula', 'gamma', 'marginals', 'quantile',
    'sampler', 'switch', 'uniform', 'weighted',
  ],
  '_distributions': ['spec'],
  '_fill': ['driver', 'output', 'run'],
  '_api': ['quick'],
}

# These mostly handle Python objects, and gain nothing from the time that a full optimisation takes.
glue = [
  'arb', 'cell_table', 'constants', 'discrete', 'finite', 'kernels', 'output', 'precision', 'probe', 'quantile',
  'sampler', 'spec', 'staircase', 'switch',
]

# The block loops are built for each vector path. They vectorise only if every operation is inlined into them.
inline = cc.get_argument_syntax() == 'gcc' ? ['-DCYTHON_INLINE=inline __attribute__((always_inline))'] : []
inline += cc.get_supported_arguments('-fno-tree-pre', '-fno-thread-jumps', '-fno-tree-sink')
flags = {'portable': inline}
if cc.get_define('EXACTRAND_X86', prefix: '#include "_source/platform.h"', include_directories: headers) != ''
  avx2 = inline + ['-mavx2', '-mfma', '-mbmi2', '-mtune=skylake']
  avx512 = avx2 + ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mavx512bw', '-mprefer-vector-width=512']
  flags += {'avx2': avx2, 'avx512': avx512}
  layers += {'_vector': layers['_vector'] + ['avx2', 'avx512']}
endif

list_files = '''
import pathlib, sys
root = pathlib.Path(sys.argv[1])
print(*(p.relative_to(root).as_posix() for p in root.rglob("*") if p.suffix in sys.argv[2:]))
'''
lister = [py, '-c', list_files, meson.current_source_dir()]
python_files = run_command(lister, '.py', '.pyi', '.typed', check: true).stdout().split()
included_files = run_command(lister, '.pxd', '.pxi', check: true).stdout().split()
py.install_sources(python_files, subdir: 'exactrand', preserve_path: true)

# Cython takes longer to start than to translate a module, so it runs once for each layer.
foreach folder, names : layers
  sources = []
  translations = []
  foreach name : names
    sources += folder / name + '.pyx'
    translations += name + '.c'
  endforeach
  translated = custom_target(
    folder,
    input: sources,
    output: translations,
    depend_files: included_files,
    command: [cython, '@INPUT@', '-o', '@OUTDIR@'],
  )
  foreach i : range(names.length())
    py.extension_module(
      names[i], translated[i],
      c_args: flags.get(names[i], []),
      override_options: names[i] in glue ? ['optimization=1'] : [],
      include_directories: headers,
      dependencies: libm,
      subdir: 'exactrand' / folder,
      install: true,
    )
  endforeach
endforeach
