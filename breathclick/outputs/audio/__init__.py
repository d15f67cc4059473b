"""What the room hears: cues, the alarm and speech."""
