"""What the two maps are compared with. Each is fitted as `fit(manifold, demos, dt)`."""
