here = 'exactrand/_engines/density'
foreach name : ['filter', 'masses', 'points', 'ranges']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
