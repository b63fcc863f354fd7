"""One short definition for each distribution, over the shared engines."""
