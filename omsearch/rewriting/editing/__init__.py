"""Rewriting the formulas in a file, and leaving every other byte of it as it is."""
