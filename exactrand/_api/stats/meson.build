here = 'exactrand/_api/stats'
py.extension_module('door', translated[here / 'door'], subdir: here, kwargs: kernel)
