"""What filters compute in: doubles and balls, each operation with a proved bound on its error.

It uses only + - * /, sqrt and fma. Nearly all of it is inline, so that loops over blocks vectorise.
"""
