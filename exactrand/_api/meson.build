foreach name : ['compiled_coins']
  py.extension_module(
    name, modules['_api' / name],
    c_args: flags.get(name, []),
    override_options: '_api' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_api',
    install: true,
  )
endforeach
