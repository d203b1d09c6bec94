"""How scores come about: a file for each kind of game, and one for memory."""
