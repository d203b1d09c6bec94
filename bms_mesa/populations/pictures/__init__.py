"""Where the cells of a population are drawn."""
