"""Users' own algorithms in Python. Import the public names from `graphscope`.

`decorators` and `app` are what users touch. `program` captures their code, which `program_run`
runs on the workers: through `compiler`, or as it is. Either way it calls `sdk`.
"""
