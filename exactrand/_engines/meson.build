py.install_sources('__init__.py', 'sampler.pyi', subdir: 'exactrand/_engines')
extensions += [['_engines', 'sampler', files('sampler.pyx')]]

py.install_sources('cells_exact.py', 'formula_exact.py', subdir: 'exactrand/_engines')
foreach name : ['cells', 'formula', 'gamma', 'switch', 'uniform', 'weighted']
  py.install_sources(name + '.pyi', subdir: 'exactrand/_engines')
  extensions += [['_engines', name, files(name + '.pyx')]]
endforeach
