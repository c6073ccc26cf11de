"""Runs the real programs for the system tests."""
