foreach name : ['constants']
  py.extension_module(
    name, modules['_arithmetic/fast' / name],
    c_args: flags.get(name, []),
    override_options: '_arithmetic/fast' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_arithmetic/fast',
    install: true,
  )
endforeach
