here = 'exactrand/_fill'
foreach name : ['broadcast', 'output']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: glue)
endforeach
foreach name : ['arrays', 'bare', 'driver', 'locking', 'run']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach

subdir('integers')
subdir('vectors')
