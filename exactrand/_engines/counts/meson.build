here = 'exactrand/_engines/counts'
py.extension_module('table', translated[here / 'table'], subdir: here, kwargs: glue)
py.extension_module('filter', translated[here / 'filter'], subdir: here, kwargs: kernel)
