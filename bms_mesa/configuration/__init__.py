"""The options of the model, and `Config`, which checks them together."""
