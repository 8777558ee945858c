"""The markers' decisions: the logs that store them, and how they change what was handed in."""
