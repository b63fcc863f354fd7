here = 'exactrand/_api/install'
py.extension_module('redirect', translated[here / 'redirect'], subdir: here, kwargs: kernel)
