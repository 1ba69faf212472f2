"""A whole run: from a scenario, through the stepper, into a result file."""
