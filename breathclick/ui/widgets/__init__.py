"""The theme, and the plain widgets that every window is built from. They know nothing of breath."""
