from graphscope.api.session.default_session import load_from

__all__ = ["load_from"]
