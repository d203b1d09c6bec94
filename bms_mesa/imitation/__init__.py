"""The built-in rules of imitation. Each is a function of a cell, as users write them."""
