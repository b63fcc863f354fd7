here = 'exactrand/_engines/integers'
foreach name : ['bounded', 'shuffle']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
