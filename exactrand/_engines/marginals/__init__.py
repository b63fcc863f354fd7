"""Vectors of counts: each category takes its share of what the earlier ones left."""
