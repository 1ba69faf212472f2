"""Equilibrium, modes and time stepping of a model."""
