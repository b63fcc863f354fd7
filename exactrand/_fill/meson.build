foreach name : ['driver', 'output', 'run']
  py.extension_module(
    name, modules['_fill' / name],
    c_args: flags.get(name, []),
    override_options: '_fill' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_fill',
    install: true,
  )
endforeach
