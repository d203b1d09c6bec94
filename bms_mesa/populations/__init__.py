"""Who neighbors whom, and where a cell is drawn."""
