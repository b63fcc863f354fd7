"""Uniform integers and shuffles. numpy's own methods are their definition: the same values, and the same state after.

pieces.pxd      the pieces of words that they read
bounded.pyx     integers from a range
shuffle.pyx     the Fisher-Yates shuffle of an array's lines
"""
