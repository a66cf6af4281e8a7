"""The parts of the benchmark. Each has `run(folders)`, and can run alone."""
