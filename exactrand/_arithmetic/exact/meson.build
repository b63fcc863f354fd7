foreach name : ['arb', 'precision']
  py.extension_module(
    name, modules['_arithmetic/exact' / name],
    c_args: flags.get(name, []),
    override_options: '_arithmetic/exact' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_arithmetic/exact',
    install: true,
  )
endforeach
