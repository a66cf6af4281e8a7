"""One motion: its path, its plan, and the setpoints that follow it."""
