here = 'exactrand/_fill/integers'
foreach name : ['bounds', 'choice', 'compiled', 'shuffles', 'steps']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
