here = 'exactrand/_engines/concave'
foreach name : ['envelope', 'filter', 'foreseen']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
