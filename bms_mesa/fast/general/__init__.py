"""The general path: any population, game and rule, cell by cell along lists of links."""
