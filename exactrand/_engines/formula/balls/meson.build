here = 'exactrand/_engines/formula/balls'
py.extension_module('tier', translated[here / 'tier'], subdir: here, kwargs: kernel)
