foreach name : ['lazy_digits', 'lazy_uniform', 'memo']
  py.extension_module(
    name, modules['_coins' / name],
    c_args: flags.get(name, []),
    override_options: '_coins' / name in glue ? ['optimization=1'] : [],
    include_directories: headers,
    dependencies: libm,
    subdir: 'exactrand/_coins',
    install: true,
  )
endforeach
