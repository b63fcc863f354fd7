here = 'exactrand/_fill'
py.extension_module('output', translated[here / 'output'], subdir: here, kwargs: glue)
foreach name : ['arrays', 'bare', 'broadcast', 'driver', 'locking', 'run']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach

subdir('integers')
subdir('vectors')
