here = 'exactrand/_coins/counts'
py.extension_module('algorithms', translated[here / 'algorithms'], subdir: here, kwargs: glue)
py.extension_module('discrete_normal', translated[here / 'discrete_normal'], subdir: here, kwargs: kernel)
