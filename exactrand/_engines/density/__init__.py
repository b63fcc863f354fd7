"""A user's density, by rejection under boxes that interval arithmetic proves.

curve.py        the traced function, and its exact range on an interval; `ranges.pyx` has that in far numbers
boxes.py        cuts the support into boxes along the float grid; `fine_boxes.py` goes finer, and further
table.py        deals the boxes their units
definition.py   what is sampled, and `filter.pyx` its short cut
"""
