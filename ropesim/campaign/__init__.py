"""Many runs of one scenario, and the damage that a year of them does."""
