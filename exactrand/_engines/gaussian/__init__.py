"""The multivariate normal: mean + A Z, where A is given or is the Cholesky factor of a covariance or of an inverse."""
