here = 'exactrand/_engines'
foreach name : ['sampler']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: glue)
endforeach
foreach name : ['alias', 'groups']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach

subdir('categorical')
subdir('cells')
subdir('counts')
subdir('density')
subdir('digits')
subdir('dirichlet')
subdir('formula')
subdir('gamma')
subdir('gaussian')
subdir('marginals')
subdir('quantile')
subdir('simd')
subdir('uniform')
subdir('weights')
