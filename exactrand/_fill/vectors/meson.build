here = 'exactrand/_fill/vectors'
foreach name : ['call', 'choice', 'counts', 'orders', 'shares']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: glue)
endforeach
py.extension_module('compiled', translated[here / 'compiled'], subdir: here, kwargs: kernel)
