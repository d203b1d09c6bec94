"""What both engines share of a run: its draws, its state, and the start of a contest."""
