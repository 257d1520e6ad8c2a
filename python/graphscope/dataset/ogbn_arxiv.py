from typing import Any, NoReturn

from graphscope.dataset._folders import refuse_data_set


def load_ogbn_arxiv(*arguments: Any, **keywords: Any) -> NoReturn:
    """Not supported. It can be imported, for scripts that call only other loaders."""
    refuse_data_set("ogbn_arxiv")
