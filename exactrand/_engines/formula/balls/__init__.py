"""The second tier of a formula's filter: balls, for the lanes that the fused tier leaves open."""
