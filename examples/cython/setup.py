import numpy as np
from Cython.Build import cythonize
from setuptools import Extension, setup

import exactrand

walk = Extension("walk", ["walk.pyx"], include_dirs=[np.get_include()])
setup(name="walk", ext_modules=cythonize([walk], include_path=[exactrand.get_include()]))
