"""What the launch files are made of. Only the launch files and their arguments are public."""
