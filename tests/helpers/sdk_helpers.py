"""Shared by the tests of the Python SDK, and by the apps in them."""


def by_id(context):
    return dict(zip(context.to_numpy("v.id").tolist(), context.to_numpy().tolist(), strict=True))


def ensure(condition):
    """For use inside apps, where pytest would rewrite an `assert` beyond what compiles."""
    if not condition:
        raise AssertionError


def listing(items):
    text = b""
    for item in items:
        text += item + b","
    return text
