"""Makes users' functions mean in compiled code what they mean in Python, or refuses them.

| When | Module | Job |
|---|---|---|
| Before types are known | `inlining`, `templates` | Turns comprehensions and built-ins into loops |
| | `rewrites` | Replaces what Numba would get wrong |
| Finding types | `inference`, `unification` | Gives a variable a type that loses nothing |
| | `resolution`, `storing` | Plans each operation, as a case for each mix of types |
| Making code | `lowering`, `conversion`, `guards` | Hands over to the interpreter where it must |

`either` and `wide` are the two types that this adds. `containers`, `empties`, `library` and `draws`
supply what Numba lacks, and `explaining` words a refusal.
"""
