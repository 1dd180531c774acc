"""The normal form in which `--algebra` matches. `docs/algebra.md` describes it for users.

A normal form is an ordinary OpenMath object, so that every engine can store and search it. `rules`
lists how it comes about, `flat` shows how it holds sums and products, and `natural` turns it back
into something that reads well.
"""

NORMAL_VERSION = 1
"""Indexes and published graphs store this with their normal forms, and use no others.

Raise it whenever the normal form of any formula changes, or the key of its shape. A test holds a
digest of many of both, and fails until you do.
"""
