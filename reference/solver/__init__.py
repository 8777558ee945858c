"""Calculating a family's steps, and the ranges of values that reasonable rounding gives."""
