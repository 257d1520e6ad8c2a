"""Users' PIE apps in C++: compiling them, and calling them."""
