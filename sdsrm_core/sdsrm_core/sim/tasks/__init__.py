"""The tasks of the demo: their scenes, how they are taught, and how they are judged."""
