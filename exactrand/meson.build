py.install_sources('__init__.py', 'py.typed', subdir: 'exactrand')

subdir('_source')
subdir('_arithmetic')
subdir('_tables')
subdir('_engines')
