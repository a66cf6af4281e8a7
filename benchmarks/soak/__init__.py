"""An hour of runs, with a bad network between the executor and the simulated arm."""
