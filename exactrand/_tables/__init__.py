"""Integer alias tables, and the tables of cells and steps that are built on them."""
