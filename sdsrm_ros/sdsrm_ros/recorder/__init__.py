"""The node that records demonstrations."""
