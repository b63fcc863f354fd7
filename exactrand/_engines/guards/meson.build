here = 'exactrand/_engines/guards'
py.extension_module('filter', translated[here / 'filter'], subdir: here, kwargs: kernel)
