"""Marks folders and decisions as earlier releases stored them. No other code knows those formats."""
