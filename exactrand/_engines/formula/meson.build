here = 'exactrand/_engines/formula'
foreach name : ['filter', 'mixture', 'staged', 'tiers']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach

subdir('balls')
subdir('fused')
