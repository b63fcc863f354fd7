here = 'exactrand/_engines/gaussian'
foreach name : ['factors', 'filter', 'precisions']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach

subdir('factoring')
