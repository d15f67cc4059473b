"""Training signals for the pulse, and the networks that find its breathing curve and rate."""
