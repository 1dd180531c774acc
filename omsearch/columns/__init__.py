"""The index's back end: patterns evaluated on arrays, in which each distinct part has a number.

Storing: a `draft` numbers the parts, `layout` makes the arrays, `sections` packs them into a file,
and `parts` reads them. Searching starts in `search`: the `sieve` tests all that does not depend on
a repeated name, and the `solver` does the rest.
"""
