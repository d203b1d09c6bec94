"""Users' functions and agent classes: declaring, checking and shipping them."""
