"""Joins sensor, recogniser, controller and outputs on one thread. Start reading at `Engine.step`."""
