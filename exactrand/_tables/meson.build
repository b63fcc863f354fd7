py.install_sources('__init__.py', 'cells.pyi', 'staircase.pyi', 'weighted.pyi', subdir: 'exactrand/_tables')
foreach name : ['alias', 'cells', 'staircase', 'weighted']
  extensions += [['_tables', name, files(name + '.pyx')]]
endforeach
