"""The gesture networks: one design and one trainer, with a script for each sensor kind."""
