"""What is learnt from a person's sittings: the meditation marker and the mindfulness skills."""
