py.install_sources('__init__.py', 'words.pyi', subdir: 'exactrand/_source')
extensions += [['_source', 'words', files('words.pyx')]]
