"""A formula's *shape*: its normal form, up to a consistent renaming of its variables.

`key` gives equal shapes equal keys, and different shapes different ones. Sums and products are
unordered, so in the worst case that is as hard as graph isomorphism, which `graphs` solves.
"""
