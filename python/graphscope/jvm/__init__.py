"""Users' apps in Java. Import `JavaApp` from `graphscope`.

`app` and `jars` are the caller's side. On a worker, `running` starts the `machine`, hands it the
fragment through `handover`, and reads the result.
"""
