here = 'exactrand/_coins/counts'
foreach name : ['algorithms']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: glue)
endforeach
foreach name : ['discrete_normal']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
