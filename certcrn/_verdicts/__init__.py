"""Checked verdicts on a network, and their certificates."""
