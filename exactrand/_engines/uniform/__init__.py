"""The uniform on [0, 1), whose digits are the stream's bits."""
