"""New goals: reading them, whose they are, and giving them to a run."""
