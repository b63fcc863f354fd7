"""What definitions compute in: reals of which some digits are known, rational intervals, Arb, and rounding.

Nothing here has an error to bound. It is slow, and it decides every sample that a filter gives up.
"""
