here = 'exactrand/_engines/cells'
foreach name : ['table']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: glue)
endforeach
foreach name : ['filter']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
