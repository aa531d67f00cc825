"""Reliability problems and the methods that solve them."""
