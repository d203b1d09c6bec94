"""What the model is, apart from how it is run: options, draws and their arithmetic."""
