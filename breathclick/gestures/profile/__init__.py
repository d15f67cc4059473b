"""What is known about one person and one kind of sensor, and its file."""
