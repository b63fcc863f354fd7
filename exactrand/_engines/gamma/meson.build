foreach name : ['filter']
  py.extension_module(
    name, modules['_engines/gamma' / name],
    c_args: flags.get(name, []),
    override_options: '_engines/gamma' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_engines/gamma',
    install: true,
  )
endforeach
