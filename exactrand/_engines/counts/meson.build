here = 'exactrand/_engines/counts'
py.extension_module('table', translated[here / 'table'], subdir: here, kwargs: glue)
foreach name : ['filter', 'variates']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
