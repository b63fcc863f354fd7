here = 'exactrand/_arithmetic/exact'
foreach name : ['arb', 'matrices', 'precision']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: glue)
endforeach
py.extension_module('sums', translated[here / 'sums'], subdir: here, kwargs: kernel)
