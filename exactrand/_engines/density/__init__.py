"""A user's density, by rejection under boxes that interval arithmetic proves.

symbolic.py     traces the function into steps, with the ufuncs of `functions.py`
ranges.pyx      the range of those steps on an interval, in far numbers; `exact_ranges.py` has it in Arb
boxes.py        cuts the support into boxes along the float grid; `fine_boxes.py` goes finer, and further
table.py        deals the boxes their units
definition.py   what is sampled, and `filter.pyx` its short cut
"""
