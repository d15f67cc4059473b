"""The tray icon and its menu: by Qt for the app, and by pystray for `breathclick run`."""
