"""From a request to a motion generator, and from its run to the answer."""
