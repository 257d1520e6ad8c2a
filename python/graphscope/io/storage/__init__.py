"""Where files are: on this machine, in stores, on the web and in archives."""
