"""The coin-flip algorithms as samplers for arrays. Each sample reads its digits from the start of a word."""
