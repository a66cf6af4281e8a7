"""From a taught path, a start and a goal to the path of one run."""
