"""The few mechanisms that all distributions share, one to a folder, and the interface that they offer.

Each engine uses the same names for the same jobs:

    definition.py   what is sampled and which words are read, in exact arithmetic
    filter.pyx      the compiled short cut, which may give up on a sample and never differs
    table.pyx       tables that both of them read
    draw.pxd        the filter's steps for one sample, inline
    blocks.*        the filter's loops over blocks, which `simd` builds for each vector path
"""
