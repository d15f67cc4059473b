"""The networks that find the breaths for the breathing rate, and their training signals."""
