foreach name : ['algorithms', 'discrete_normal']
  py.extension_module(
    name, modules['_coins/counts' / name],
    c_args: flags.get(name, []),
    override_options: '_coins/counts' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_coins/counts',
    install: true,
  )
endforeach
