foreach name : ['filter']
  py.extension_module(
    name, modules['_engines/marginals' / name],
    c_args: flags.get(name, []),
    override_options: '_engines/marginals' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_engines/marginals',
    install: true,
  )
endforeach
