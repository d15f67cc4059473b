"""Choosing with one switch: the highlight, the menu and the pointer."""
