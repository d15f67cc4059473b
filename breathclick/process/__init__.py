"""Staying alive: the supervisor and its worker's heartbeat, one instance, the control socket and the log."""
