"""Reading, writing and cleaning recordings."""
