"""Distributions, their joint law, and their estimation from data."""
