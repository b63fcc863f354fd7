foreach name : ['filter', 'table']
  py.extension_module(
    name, modules['_engines/counts' / name],
    c_args: flags.get(name, []),
    override_options: '_engines/counts' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_engines/counts',
    install: true,
  )
endforeach
