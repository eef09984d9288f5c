"""Making a plan feasible, and a mission better."""
