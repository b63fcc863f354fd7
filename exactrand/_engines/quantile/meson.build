here = 'exactrand/_engines/quantile'
foreach name : ['search']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: glue)
endforeach
