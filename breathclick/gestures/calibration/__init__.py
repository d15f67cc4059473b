"""Gathers a person's trials: guided, or from a recording."""
