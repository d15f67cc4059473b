"""Calling for help, cancelling the call, and telling the room when the user can no longer call."""
