from typing import Any, NoReturn

from graphscope.dataset._folders import refuse_data_set


def load_ogbl_ddi(*arguments: Any, **keywords: Any) -> NoReturn:
    """Not supported. It can be imported, for scripts that call only other loaders."""
    refuse_data_set("ogbl_ddi")
