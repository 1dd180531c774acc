"""Ferré's container encoding, in which `f(a, b)` is `[ a f; rdf:_1 a; rdf:_2 b ]`.

`docs/knowledge-graphs.md` shows how each kind of object is written.
"""
