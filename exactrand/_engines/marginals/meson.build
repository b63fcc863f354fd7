here = 'exactrand/_engines/marginals'
py.extension_module('filter', translated[here / 'filter'], subdir: here, kwargs: kernel)
