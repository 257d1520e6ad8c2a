from graphscope.errors import *  # noqa: F403
from graphscope.errors import __all__ as __all__
