"""Drawing the simulated arm: in a window, or into a video."""
