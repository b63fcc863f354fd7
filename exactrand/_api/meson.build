here = 'exactrand/_api'
foreach name : ['compiled_coins']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach

subdir('methods')
subdir('parallel')
