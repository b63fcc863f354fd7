here = 'exactrand/_engines/weights'
foreach name : ['filter', 'rows', 'table']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
