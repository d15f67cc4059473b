"""Learns a person from their trials and corrections, and tests the result."""
