"""A user's density or mass function, by rejection under boxes that interval arithmetic proves.

curve.py        the traced function, and its exact range on an interval; `ranges.pyx` has that in far numbers
boxes.py        cuts the support into boxes along the float grid; `masses.pyx` bounds each
fine_boxes.py   goes finer, and further, up to the tails that `tails.py` proves
table.py        deals the boxes their units
definition.py   what is sampled. Its short cut is `filter.pyx`, with `blocks.pxi` for one word and `points.pyx` for all
"""
