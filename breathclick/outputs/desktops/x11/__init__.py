"""Keys and pointer under X11."""
