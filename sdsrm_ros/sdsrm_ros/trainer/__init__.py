"""The node that turns recordings into skills."""
