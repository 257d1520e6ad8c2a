"""Exceptions that compiled code raises for the engine, not for the user."""


class SdkFault(Exception):
    """`fail` was called. Its arguments are the class and the template; the rest is in the fault."""


class ServiceFault(Exception):
    """A service failed, and left its reason in the fault."""


class NeedsInterpreter(Exception):
    """Going on would give a result that differs from Python's. Its argument is the reason."""


SITE_LINES = 1 << 20  # a site is a function's index times this, plus a line within the function
