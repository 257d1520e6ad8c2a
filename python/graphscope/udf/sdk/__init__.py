"""The objects that a user's program is given: fragments, vertices, edges, messages and contexts.

This is the only description of them. It is written in the subset of Python that Numba compiles,
on top of `primitives`; an interpreted run calls it as it stands.
"""
