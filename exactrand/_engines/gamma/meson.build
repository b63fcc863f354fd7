here = 'exactrand/_engines/gamma'
py.extension_module('filter', translated[here / 'filter'], subdir: here, kwargs: kernel)
