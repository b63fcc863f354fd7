"""Loops over blocks, written once and built for each vector path. Every build gives the same results."""
