"""numpy's legacy interface, as a thin face on the Generator's laws."""
