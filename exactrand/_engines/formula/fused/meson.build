here = 'exactrand/_engines/formula/fused'
foreach name : ['instructions', 'kernel']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: glue)
endforeach
