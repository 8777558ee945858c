"""Reading what is handed in, marking it, reviewing it, reporting on it and handing it back."""
