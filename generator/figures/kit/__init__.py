"""The canvas and the shapes that every figure is drawn with."""
