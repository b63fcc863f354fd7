foreach name : ['affine', 'alias', 'sampler', 'switch']
  py.extension_module(
    name, modules['_engines' / name],
    c_args: flags.get(name, []),
    override_options: '_engines' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_engines',
    install: true,
  )
endforeach
