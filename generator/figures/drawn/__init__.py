"""Drawing the figures that are data: a family's own, and the flat built-in ones."""
