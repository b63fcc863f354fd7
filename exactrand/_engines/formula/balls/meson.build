here = 'exactrand/_engines/formula/balls'
py.extension_module('steps', translated[here / 'steps'], subdir: here, kwargs: glue)
py.extension_module('tier', translated[here / 'tier'], subdir: here, kwargs: kernel)
