"""Editing OpenMath XML and Content MathML in place."""
