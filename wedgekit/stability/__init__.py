"""Strength, water, loads, and the equilibrium of wedges, planes and blocks."""
