py.install_sources('__init__.py', 'sampler.pyi', subdir: 'exactrand/_engines')
extensions += [['_engines', 'sampler', files('sampler.pyx')]]
