"""The plan for the whole arm: joints that follow a path of the tool, or why there are none."""
