here = 'exactrand/_fill/vectors'
foreach name : ['call', 'choice', 'counts', 'shares']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: glue)
endforeach
