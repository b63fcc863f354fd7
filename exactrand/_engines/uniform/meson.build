foreach name : ['filter']
  py.extension_module(
    name, modules['_engines/uniform' / name],
    c_args: flags.get(name, []),
    override_options: '_engines/uniform' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_engines/uniform',
    install: true,
  )
endforeach
