foreach name : ['spec']
  py.extension_module(
    name, modules['_distributions' / name],
    c_args: flags.get(name, []),
    override_options: '_distributions' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_distributions',
    install: true,
  )
endforeach
