"""Output folders, and the files that users save and type."""
