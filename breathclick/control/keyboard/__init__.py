"""The on-screen keyboard: its keys, the two ways to choose one, and word prediction."""
