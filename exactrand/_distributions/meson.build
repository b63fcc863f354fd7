here = 'exactrand/_distributions'
py.extension_module('spec', translated[here / 'spec'], subdir: here, kwargs: kernel)

subdir('stats')
