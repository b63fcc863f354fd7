foreach name : ['algorithms', 'duchon']
  py.extension_module(
    name, modules['_coins/continuous' / name],
    c_args: flags.get(name, []),
    override_options: '_coins/continuous' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_coins/continuous',
    install: true,
  )
endforeach
