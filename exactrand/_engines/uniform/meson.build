here = 'exactrand/_engines/uniform'
foreach name : ['filter', 'stretched', 'sums']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
