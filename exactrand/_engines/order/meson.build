here = 'exactrand/_engines/order'
py.extension_module('filter', translated[here / 'filter'], subdir: here, kwargs: kernel)
