foreach name : ['algorithms']
  py.extension_module(
    name, modules['_coins/finite' / name],
    c_args: flags.get(name, []),
    override_options: '_coins/finite' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_coins/finite',
    install: true,
  )
endforeach
