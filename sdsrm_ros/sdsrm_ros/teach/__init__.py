"""Teaching a skill from the keyboard."""
