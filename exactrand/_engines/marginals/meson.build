here = 'exactrand/_engines/marginals'
foreach name : ['filter']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
