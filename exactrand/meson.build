list_files = '''
import pathlib, sys
root = pathlib.Path(sys.argv[1])
print(*sorted(p.relative_to(root).as_posix() for p in root.rglob("*") if p.suffix in sys.argv[2:]))
'''
lister = [py, '-c', list_files, meson.current_source_dir()]
python_files = run_command(lister, '.py', '.pyi', '.typed', check: true).stdout().split()
cython_files = run_command(lister, '.pyx', check: true).stdout().split()
included_files = run_command(lister, '.pxd', '.pxi', check: true).stdout().split()
py.install_sources(python_files, subdir: 'exactrand', preserve_path: true)

# The C file of each Cython module, by the module's path. They are translated in a few batches.
translated = {}
batches = 4
foreach batch : range(batches)
  sources = []
  outputs = []
  foreach i : range(batch, cython_files.length(), batches)
    sources += cython_files[i]
    outputs += 'm@0@.c'.format(i)  # short, as Windows limits the length of an object file's path
  endforeach
  target = custom_target(
    input: sources, output: outputs, depend_files: included_files, command: [translate, '@INPUT@', '@OUTPUT@'],
  )
  foreach i : range(sources.length())
    translated += {'exactrand' / sources[i].replace('.pyx', ''): target[i]}
  endforeach
endforeach

# Each folder lists its own Cython modules.
subdir('_start')
subdir('_source')
subdir('_arithmetic')
subdir('_language')
subdir('_coins')
subdir('_engines')
subdir('_distributions')
subdir('_fill')
subdir('_api')

py.install_sources('native.pxd', subdir: 'exactrand')
py.extension_module('native', translated['exactrand/native'], subdir: 'exactrand', kwargs: kernel)
