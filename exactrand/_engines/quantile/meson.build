here = 'exactrand/_engines/quantile'
py.extension_module('search', translated[here / 'search'], subdir: here, kwargs: glue)
