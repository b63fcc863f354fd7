"""Laws of vectors and matrices: a formula whose nodes are matrices, with each entry of its value rounded once.

graph.py        the leaves and the steps that such a formula has beside those of any other
layout.py       a formula as a list of steps, for the filter
products.pxi    the filter's product and inverse, with their error bounds
"""
