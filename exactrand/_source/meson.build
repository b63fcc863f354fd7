foreach name : ['digits', 'words']
  py.extension_module(
    name, modules['_source' / name],
    c_args: flags.get(name, []),
    override_options: '_source' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_source',
    install: true,
  )
endforeach
