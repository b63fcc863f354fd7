py.install_sources('__init__.py', 'prefix.py', 'rounding.py', subdir: 'exactrand/_arithmetic')
