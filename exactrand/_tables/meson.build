py.install_sources('__init__.py', 'cell_table.pyi', 'staircase.pyi', 'weighted_table.pyi', subdir: 'exactrand/_tables')
foreach name : ['alias', 'cell_table', 'staircase', 'weighted_table']
  extensions += [['_tables', name, files(name + '.pyx')]]
endforeach
