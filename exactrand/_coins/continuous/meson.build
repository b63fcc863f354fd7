here = 'exactrand/_coins/continuous'
foreach name : ['algorithms', 'duchon']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
