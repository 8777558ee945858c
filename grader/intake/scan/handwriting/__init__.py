"""Reading the handwriting on one answer page. It needs the extra `scan`."""
