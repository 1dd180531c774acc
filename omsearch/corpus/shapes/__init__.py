"""Formulas, or a pattern's matches, grouped by their shapes. `normal.shapes` defines those."""
