"""The engine's functions that several parts of the SDK call, from native/programs/services.cpp."""

from graphscope.udf.sdk.primitives import service

# In PIE a round is one call of the program, so it can stop only where it calls us.
check_cancelled = service("check_cancelled")
find_vertex = service("find_vertex", "it")
post = service("post", "it")  # takes the message from the thread's scratch row
