"""The Poisson, binomial, negative binomial and hypergeometric laws: inversion, or rejection under a staircase."""
