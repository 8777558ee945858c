"""Building an exam: drawing variants, composing papers and figures, and writing each format."""
