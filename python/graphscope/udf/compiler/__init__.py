"""Compiles a program and the SDK that it calls with Numba.

`compiled` is the way in, and needs the rest only when the cache has no code. `memory`, `handles`,
`text` and `operations` give the SDK's primitives their compiled meaning. `pipeline` compiles users'
functions, with the passes of `language` to make them behave as Python does.
"""
