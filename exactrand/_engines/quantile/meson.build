foreach name : ['search']
  py.extension_module(
    name, modules['_engines/quantile' / name],
    c_args: flags.get(name, []),
    override_options: '_engines/quantile' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_engines/quantile',
    install: true,
  )
endforeach
