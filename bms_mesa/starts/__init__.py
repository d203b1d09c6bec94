"""The one reader of the lattices that users give, as arrays or as files."""
