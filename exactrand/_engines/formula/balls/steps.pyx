"""The kernels of steps.pxd, for Python."""

KERNELS = {kernel.name.lower(): kernel.value for kernel in BallKernel}
KERNELS["close_ball"] = KERNELS["ball"]
