"""The `grapeshot` command. Its flags are public; this code is private."""
