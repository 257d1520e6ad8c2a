"""Users' own algorithms in Python. Import the public names from `graphscope`.

`decorators` and `app` are what users touch. `program` captures their code, which `running` runs on
the workers: through `compiler`, or as it is. Either way it calls `sdk`.
"""
