"""Keys and pointer under Wayland, by whichever of three ways the compositor offers."""
