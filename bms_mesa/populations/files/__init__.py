"""Graph files: a module for each format, and `reading.py`, which chooses among them."""
