here = 'exactrand/_source'
foreach name : ['float_mode', 'system']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: glue)
endforeach
foreach name : ['bulk', 'digits', 'sfc', 'words']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
