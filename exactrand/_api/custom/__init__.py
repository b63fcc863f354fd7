"""Samplers for a user's own law: from a formula, a density, a CDF or an equation."""
