here = 'exactrand/_engines'
py.extension_module('sampler', translated[here / 'sampler'], subdir: here, kwargs: glue)
foreach name : ['alias', 'groups']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach

subdir('categorical')
subdir('cells')
subdir('concave')
subdir('counts')
subdir('density')
subdir('digits')
subdir('dirichlet')
subdir('formula')
subdir('gamma')
subdir('gaussian')
subdir('guards')
subdir('integers')
subdir('marginals')
subdir('quantile')
subdir('simd')
subdir('single')
subdir('uniform')
subdir('weights')
