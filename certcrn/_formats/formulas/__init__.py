"""Formulas as people and programs write them, and the equations that they add up to."""
