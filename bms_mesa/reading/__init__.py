"""One reader for each kind of thing that users type or save: values, paths, text and tables."""
