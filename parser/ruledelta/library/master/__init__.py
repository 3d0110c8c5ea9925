"""A user's own files: a security master to reconcile, and the sheets that it comes in."""
