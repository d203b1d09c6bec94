"""A user's rule, compiled into the general path's loops."""
