# These mostly handle Python objects, and gain nothing from the time that a full optimisation takes.
glue = [
  '_arithmetic/exact/arb',
  '_arithmetic/exact/precision',
  '_arithmetic/fast/constants',
  '_coins/counts/algorithms',
  '_coins/finite/algorithms',
  '_distributions/spec',
  '_engines/cells/table',
  '_engines/counts/table',
  '_engines/quantile/search',
  '_engines/sampler',
  '_engines/simd/operations',
  '_engines/simd/probe',
  '_engines/switch',
  '_fill/output',
]

# The block loops are built for each vector path. They vectorise only if every operation is inlined into them.
inline = cc.get_argument_syntax() == 'gcc' ? ['-DCYTHON_INLINE=inline __attribute__((always_inline))'] : []
inline += cc.get_supported_arguments('-fno-tree-pre', '-fno-thread-jumps', '-fno-tree-sink')
flags = {'portable': inline}
if cc.get_define('EXACTRAND_X86', prefix: '#include "_source/platform.h"', include_directories: headers) != ''
  avx2 = inline + ['-mavx2', '-mfma', '-mbmi2', '-mtune=skylake']
  avx512 = avx2 + ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mavx512bw', '-mprefer-vector-width=512']
  flags += {'avx2': avx2, 'avx512': avx512}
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

modules = {}
foreach source : run_command(lister, '.pyx', check: true).stdout().split()
  path = source.replace('.pyx', '')
  name = path.split('/')[-1]
  if name.startswith('avx') and name not in flags
    continue
  endif
  translated = custom_target(
    input: source,
    output: path.replace('/', '.') + '.c',
    depend_files: included_files,
    command: [cython, '@INPUT@', '-o', '@OUTPUT@'],
  )
  modules += {path: translated}
endforeach

subdir('_api')
subdir('_arithmetic/exact')
subdir('_arithmetic/fast')
subdir('_coins')
subdir('_coins/continuous')
subdir('_coins/counts')
subdir('_coins/finite')
subdir('_distributions')
subdir('_engines')
subdir('_engines/cells')
subdir('_engines/counts')
subdir('_engines/digits')
subdir('_engines/formula')
subdir('_engines/gamma')
subdir('_engines/marginals')
subdir('_engines/quantile')
subdir('_engines/simd')
subdir('_engines/uniform')
subdir('_engines/weights')
subdir('_fill')
subdir('_source')
