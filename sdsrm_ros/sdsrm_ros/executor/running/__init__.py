"""Streaming one generator at a time, and ending that."""
