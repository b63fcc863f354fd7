here = 'exactrand/_engines/gaussian/factoring'
foreach name : ['covariances', 'limbs']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
