"""Curves, shapes and pictures, drawn with a bare painter."""
