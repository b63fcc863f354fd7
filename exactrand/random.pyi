# mypy: disable-error-code="assignment"

from numpy.random import *  # noqa: F403
from numpy.random import __all__ as __all__
from numpy.random import bit_generator as bit_generator
from numpy.random.mtrand import get_bit_generator as get_bit_generator
from numpy.random.mtrand import set_bit_generator as set_bit_generator

from exactrand import Generator as Generator
from exactrand import RandomState as RandomState
from exactrand import default_rng as default_rng
