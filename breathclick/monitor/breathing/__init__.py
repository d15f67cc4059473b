"""Trace to one reading a second: rate, phase and depth."""
