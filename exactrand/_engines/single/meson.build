here = 'exactrand/_engines/single'

# On x86 it takes AVX2's flags, for their fused multiply-add. The portable path does without it there.
flags = inline + ['-DEXACTRAND_ONE_LANE'] + paths.get('avx2', [])
flags += cc.get_supported_arguments('-ftrapping-math')  # so that no arithmetic moves ahead of the checks that guard it
if cc.get_id() == 'gcc'  # a rare path that is inlined makes the usual one save registers
  flags += ['-fno-tree-vectorize', '-fno-inline-functions']
endif
options = kernel + {'c_args': strict_floats + flags}
py.extension_module('straight', translated[here / 'straight'], subdir: here, kwargs: options)
