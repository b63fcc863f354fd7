"""The normal and the exponential: rejection under a stack of boxes, of which nearly all need no test."""
