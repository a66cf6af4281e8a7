"""One run: its path, the time parameterisation, and the setpoints that follow them."""
