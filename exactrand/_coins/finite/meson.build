here = 'exactrand/_coins/finite'
foreach name : ['algorithms']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: glue)
endforeach
