"""Scenario files: their keys, validation and loading."""
