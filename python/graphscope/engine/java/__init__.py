"""Java on a worker.

`running` starts the `machine`, finds the app among the `classes` of users' jars and the
`frameworks`, gives it the fragment through `handover`, and reads its `results`.
"""
