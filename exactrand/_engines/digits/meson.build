foreach name : ['filter', 'variate']
  py.extension_module(
    name, modules['_engines/digits' / name],
    c_args: flags.get(name, []),
    override_options: '_engines/digits' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_engines/digits',
    install: true,
  )
endforeach
