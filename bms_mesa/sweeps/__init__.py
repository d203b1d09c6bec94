"""Many settings, streamed to a folder in parts that survive a kill."""
