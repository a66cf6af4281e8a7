"""Running a plan: the cursor, the setpoint that tracks it, new goals and arrival."""
