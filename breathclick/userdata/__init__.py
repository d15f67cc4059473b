"""The user's own files: settings, profiles, and all of them as one backup."""
