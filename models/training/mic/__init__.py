"""Training sound for the microphone, and the network that tells breath from other sounds."""
