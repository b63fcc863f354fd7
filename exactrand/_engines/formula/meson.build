foreach name : ['filter']
  py.extension_module(
    name, modules['_engines/formula' / name],
    c_args: flags.get(name, []),
    override_options: '_engines/formula' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_engines/formula',
    install: true,
  )
endforeach
