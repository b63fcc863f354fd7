"""The algorithms that only compare digits, each written once for any base."""
