"""What the networks see of each sensor kind: a few channels that are free of its gain, offset and angle."""
