"""Starting workers as processes of their own, and talking to them."""
