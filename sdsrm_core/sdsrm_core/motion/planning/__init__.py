"""From a path and a cell to an immutable plan: the path, its time scaling and its joints."""
