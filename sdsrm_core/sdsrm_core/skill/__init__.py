"""Training, storing and performing skills."""
