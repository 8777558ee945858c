"""Keys and build folders as earlier releases stored them. No other code knows those formats."""
