here = 'exactrand/_engines/digits'
foreach name : ['filter', 'variate']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
