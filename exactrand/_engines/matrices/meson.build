here = 'exactrand/_engines/matrices'
py.extension_module('filter', translated[here / 'filter'], subdir: here, kwargs: kernel)
