"""Scores breathclick on any folder of recordings with marks. docs/benchmarks.md describes folder and figures."""
