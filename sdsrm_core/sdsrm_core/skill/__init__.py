"""What is learned and stored: training, the model, stiffness and the skill file."""
