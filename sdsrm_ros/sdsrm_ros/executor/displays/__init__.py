"""What the executor shows, in RViz and on /diagnostics."""
