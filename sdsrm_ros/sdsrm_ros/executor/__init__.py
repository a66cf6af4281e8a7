"""The node that runs skills."""
