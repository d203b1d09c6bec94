"""What the model is, apart from how it is run: games, strategies, options and draws."""
