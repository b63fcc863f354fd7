"""The laws of vectors and matrices in mpmath, as textbooks state them. Each reads its variates from a `Tape`."""

from fractions import Fraction as F

import mpmath
import numpy as np

from exactrand._engines.cells.table import EXPONENTIAL, NORMAL
from support import reference
from support.counts import real


def variate(table, tape):
    """From its first digits."""
    (size, _), word = reference.cell_variate(tape, table, long=True)
    return real(-size if table is NORMAL and word % 2 else size)


def gamma(shape, tape):
    """Marsaglia and Tsang's method, for a shape of at least 1."""
    d = real(F(shape) - F(1, 3))
    while True:
        z, u = variate(NORMAL, tape), mpmath.ldexp(tape.word(), -64)
        v = (1 + z / mpmath.sqrt(9 * d)) ** 3
        if v > 0 and mpmath.log(u) < z * z / 2 + d - d * v + d * mpmath.log(v):
            return d * v


def chi_squares(degrees, tape):
    larger = [gamma(F(x) / 2 + 1, tape) for x in degrees]
    return [2 * g * mpmath.exp(-2 * variate(EXPONENTIAL, tape) / real(x)) for g, x in zip(larger, degrees, strict=True)]


def matrix(values):
    return mpmath.matrix(np.frompyfunc(real, 1, 1)(np.asarray(values, object)).tolist())


def factor(values):
    return mpmath.cholesky(matrix(values), tol=0)


def normals(rows, columns, tape):
    return mpmath.matrix([[variate(NORMAL, tape) for _ in range(columns)] for _ in range(rows)])


def rounded(x):
    """Row by row."""
    sizes = [min(abs(entry), mpmath.ldexp(1, 1025)) for row in x.tolist() for entry in row]
    sizes = [F(int(mpmath.ldexp(size, 1300)), 2**1300) for size in sizes]
    signs = [mpmath.sign(entry) for row in x.tolist() for entry in row]
    return [int(sign) * (float(size) if size < 2**1024 else np.inf) for sign, size in zip(signs, sizes, strict=True)]


def multivariate_normal(tape, mean, cov):
    """For a `Covariance` from a precision matrix, or from eigenvectors."""
    if hasattr(cov, "_precision"):
        root = mpmath.cholesky(mpmath.inverse(matrix(cov._precision)), tol=0)
    else:
        root = matrix(cov._v) * mpmath.diag([mpmath.sqrt(real(x)) for x in cov._w])
    return matrix(mean) + root * normals(len(mean), 1, tape)


def multivariate_t(tape, loc, shape, df):
    normal = factor(shape) * normals(len(loc), 1, tape)
    return matrix(loc) + (normal if df == np.inf else normal / mpmath.sqrt(chi_squares([df], tape)[0] / real(df)))


def matrix_normal(tape, mean, rowcov, colcov):
    return matrix(mean) + factor(rowcov) * normals(len(rowcov), len(colcov), tape) * factor(colcov).T


def bartlett(degrees, tape):
    triangle = mpmath.diag([mpmath.sqrt(x) for x in chi_squares(degrees, tape)])
    for i, j in zip(*np.tril_indices(len(degrees), -1), strict=True):
        triangle[int(i), int(j)] = variate(NORMAL, tape)
    return triangle


def wishart(tape, df, scale):
    root = factor(scale) * bartlett([F(df) - i for i in range(len(scale))], tape)
    return root * root.T


def invwishart(tape, df, scale):
    """The inverse of a Wishart matrix whose scale is the inverse of that given."""
    root = bartlett([F(df) - i for i in reversed(range(len(scale)))], tape) * mpmath.inverse(factor(scale))
    return mpmath.inverse(root.T * root)


def uniform_direction(tape, dim):
    z = normals(dim, 1, tape)
    return z / mpmath.norm(z)


def vonmises_fisher(tape, mu, kappa):
    """Wood's algorithm, in his letters, and then Householder's reflection."""
    mu, kappa, m = matrix(mu) / mpmath.norm(matrix(mu)), real(kappa), len(mu) - 1
    b = (-2 * kappa + mpmath.sqrt(4 * kappa**2 + m**2)) / m
    x0 = (1 - b) / (1 + b)
    c = kappa * x0 + m * mpmath.log(1 - x0**2)
    normal = mu + mpmath.eye(m + 1)[:, 0] * (1 if mu[0] > -0.9937 else -1)
    mirror = mpmath.eye(m + 1) - 2 * normal * normal.T / mpmath.norm(normal) ** 2
    while True:
        across = mirror * mpmath.matrix([0, *normals(m, 1, tape)])
        if m > 2:
            other = 2 * gamma(F(m, 2), tape)
        else:
            other = variate(NORMAL, tape) ** 2 if m == 1 else 2 * variate(EXPONENTIAL, tape)
        z = mpmath.norm(across) ** 2 / (mpmath.norm(across) ** 2 + other)
        w = (1 - (1 + b) * z) / (1 - (1 - b) * z)
        if kappa * w + m * mpmath.log(1 - x0 * w) - c >= -variate(EXPONENTIAL, tape):
            return w * mu + mpmath.sqrt(1 - w * w) * across / mpmath.norm(across)
