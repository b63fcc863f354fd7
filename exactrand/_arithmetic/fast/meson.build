here = 'exactrand/_arithmetic/fast'
foreach name : ['constants']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: glue)
endforeach
