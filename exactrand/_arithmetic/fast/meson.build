here = 'exactrand/_arithmetic/fast'
py.extension_module('constants', translated[here / 'constants'], subdir: here, kwargs: glue)
