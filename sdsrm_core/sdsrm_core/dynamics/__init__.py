"""Stable dynamical systems on manifolds, and how they are learned."""
