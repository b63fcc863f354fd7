"""Pick the build of the block kernels that suits this CPU."""

from importlib import import_module

from cpython.pycapsule cimport PyCapsule_GetPointer

from exactrand._source.words import VECTOR_PATH

kernels = (<Kernels *>PyCapsule_GetPointer(
    import_module(f"exactrand._engines.simd.{VECTOR_PATH}").capsule, "Kernels"
))[0]
