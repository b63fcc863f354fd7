here = 'exactrand/_coins/finite'
py.extension_module('algorithms', translated[here / 'algorithms'], subdir: here, kwargs: glue)
