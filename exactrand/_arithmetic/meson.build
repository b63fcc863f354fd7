py.install_sources('__init__.py', 'prefix.py', 'rounding.py', subdir: 'exactrand/_arithmetic')
py.install_sources(
  'arb.pyi', 'blocks.pyi', 'interval.py', 'program.py', 'reals.py', 'trace.py',
  subdir: 'exactrand/_arithmetic',
)

# The block loops vectorise only if every ball operation is inlined into them.
inline = cc.get_argument_syntax() == 'gcc' ? ['-DCYTHON_INLINE=inline __attribute__((always_inline))'] : []
inline += cc.get_supported_arguments('-fno-tree-pre', '-fno-thread-jumps', '-fno-tree-sink')
extensions += [
  ['_arithmetic', 'arb', files('arb.pyx')],
  ['_arithmetic', 'constants', files('constants.pyx')],
  ['_arithmetic', 'blocks', files('blocks.pyx')],
  ['_arithmetic', 'blocks_portable', files('blocks_portable.pyx'), inline],
]
if cc.get_define('EXACTRAND_X86', prefix: '#include "_source/platform.h"', include_directories: headers) != ''
  avx2 = ['-mavx2', '-mfma', '-mbmi2', '-mtune=skylake']
  avx512 = avx2 + ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mavx512bw', '-mprefer-vector-width=512']
  extensions += [
    ['_arithmetic', 'blocks_avx2', files('blocks_avx2.pyx'), inline + avx2],
    ['_arithmetic', 'blocks_avx512', files('blocks_avx512.pyx'), inline + avx512],
  ]
endif
