"""The arguments of `integers`, the shuffles and `choice`, for both of numpy's classes and for compiled callers.

numpy's own integers and shuffles are exact, and give the same values. So a function here may return `NotImplemented`
for an unusual argument, such as a masked array to shuffle, and numpy's method then takes the call.
"""
