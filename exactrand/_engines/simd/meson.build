here = 'exactrand/_engines/simd'
py.extension_module('probe', translated[here / 'probe'], subdir: here, kwargs: glue)

# The block loops vectorise only if every operation is inlined into them.
inline = cc.get_argument_syntax() == 'gcc' ? ['-DCYTHON_INLINE=inline __attribute__((always_inline))'] : []
vectorising = cc.get_supported_arguments('-fno-tree-pre', '-fno-thread-jumps', '-fno-tree-sink', '-fno-tree-loop-distribute-patterns')
paths = {'portable': []}
if cc.get_define('EXACTRAND_X86', prefix: '#include "_source/platform.h"', include_directories: headers, args: strict_floats) != ''
  avx2 = ['-mavx2', '-mfma', '-mbmi2', '-mtune=skylake']
  avx512 = avx2 + ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mavx512bw', '-mprefer-vector-width=512']
  if cc.get_define('EXACTRAND_AVX512_BY_LANES') != ''
    avx512 = avx2 + ['-DEXACTRAND_EIGHT_LANES', '-Wno-psabi']
  endif
  paths += {'avx2': avx2, 'avx512': avx512}
endif
foreach path, flags : paths
  options = kernel + {'c_args': strict_floats + inline + vectorising + flags}
  py.extension_module(path, translated[here / path], subdir: here, kwargs: options)
endforeach
