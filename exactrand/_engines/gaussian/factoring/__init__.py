"""From a covariance to its Cholesky factor.

repair.py       the definition of the matrix that is factored
cholesky.py     its factor in exact arithmetic
rank.py         which rows of a singular matrix are independent
lifting.py      the same for a large matrix, in steps that Ctrl-C can cut into
covariances.pyx the filter for both, which tries pairs for a small matrix, and else limbs
reading.pxd     its first look at a matrix
pairs.pxi       a definite matrix, or several side by side, in pairs of doubles
limbs.pyx       one block, in fixed point of any length
"""
