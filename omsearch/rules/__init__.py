"""Rules that name and check formulas: reading their files, running them, and reporting."""
