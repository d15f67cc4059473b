"""What other programs show: their targets, their windows, and which are installed."""
