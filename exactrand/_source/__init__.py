"""Random words from a bit generator, and digits of any base."""
