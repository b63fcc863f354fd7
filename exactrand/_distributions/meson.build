here = 'exactrand/_distributions'
foreach name : ['predicates', 'spec']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
