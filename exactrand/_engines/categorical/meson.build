here = 'exactrand/_engines/categorical'
py.extension_module('filter', translated[here / 'filter'], subdir: here, kwargs: kernel)
