here = 'exactrand/_api/methods'
py.extension_module('entry', translated[here / 'entry'], subdir: here, kwargs: kernel)
