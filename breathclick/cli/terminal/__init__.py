"""What the commands draw: live screens, a progress bar and a plot."""
