here = 'exactrand/_engines/density'
py.extension_module('ranges', translated[here / 'ranges'], subdir: here, kwargs: kernel)
py.extension_module('filter', translated[here / 'filter'], subdir: here, kwargs: kernel)
