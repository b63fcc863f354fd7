"""One short definition for each law, over the shared engines.

`spec` is what the driver needs to know of a law, and `tracing` is the vocabulary that the laws are written in.
`recording` brings a user's formula into that vocabulary.
"""
