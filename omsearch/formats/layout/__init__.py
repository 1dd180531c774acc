"""Reading a formula from how it looks. LaTeX and Presentation MathML both come through here.

A front end turns its markup into a row of `atoms`. `grouping` pairs the brackets, and `reader`
turns the result into an object, by the tables in `vocabulary`. The reading is a guess, made by
the rules in docs/written.md. Whatever has no known meaning is kept, under the `symbols` of the
layout CD.
"""
