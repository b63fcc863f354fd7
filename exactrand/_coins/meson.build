here = 'exactrand/_coins'
foreach name : ['lazy_digits', 'lazy_uniform', 'memo']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach

subdir('continuous')
subdir('counts')
subdir('finite')
