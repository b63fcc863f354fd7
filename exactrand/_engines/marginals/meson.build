here = 'exactrand/_engines/marginals'
py.extension_module('filter', translated[here / 'filter'], subdir: here, kwargs: kernel)
py.extension_module('items', translated[here / 'items'], subdir: here, kwargs: kernel)
