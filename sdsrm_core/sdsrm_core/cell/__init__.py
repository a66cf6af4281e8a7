"""The robot and the solids around it."""
