here = 'exactrand/_engines/dirichlet'
foreach name : ['filter', 'rows']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
