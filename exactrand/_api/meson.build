here = 'exactrand/_api'
py.extension_module('compiled_coins', translated[here / 'compiled_coins'], subdir: here, kwargs: kernel)

subdir('methods')
subdir('install')
subdir('jit')
subdir('parallel')
subdir('stats')
