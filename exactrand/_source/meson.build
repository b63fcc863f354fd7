here = 'exactrand/_source'
py.extension_module('float_mode', translated[here / 'float_mode'], subdir: here, kwargs: glue)
secure_source = host_machine.system() == 'windows' ? [cc.find_library('bcrypt')] : []
py.extension_module('system', translated[here / 'system'], subdir: here, kwargs: glue + {'dependencies': secure_source})
foreach name : ['bulk', 'digits', 'sfc', 'words']
  py.extension_module(name, translated[here / name], subdir: here, kwargs: kernel)
endforeach
