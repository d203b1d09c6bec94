"""The package version, which stored results and cluster workers report."""

__version__ = "1.1.0"
