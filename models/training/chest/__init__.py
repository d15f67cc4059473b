"""Training signals for the sensors that follow the chest: the band and the accelerometer."""
