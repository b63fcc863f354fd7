foreach name : ['operations', 'portable', 'probe'] + ('avx2' in flags ? ['avx2', 'avx512'] : [])
  py.extension_module(
    name, modules['_engines/simd' / name],
    c_args: flags.get(name, []),
    override_options: '_engines/simd' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_engines/simd',
    install: true,
  )
endforeach
