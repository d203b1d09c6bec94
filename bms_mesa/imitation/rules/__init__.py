"""A file for each rule. A new file here is a new value of the option `imitation`."""
