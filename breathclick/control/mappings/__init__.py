"""What each gesture and menu item does: the files, editing them, and fitting them to the gestures that work."""
