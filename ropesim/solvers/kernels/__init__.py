"""Compiled code. Nothing here allocates or calls back into Python."""
