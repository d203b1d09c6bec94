"""The path for up to 64 settings side by side. It takes its draws from the general path."""
