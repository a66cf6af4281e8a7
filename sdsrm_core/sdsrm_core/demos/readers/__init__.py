"""One reader for each kind of file. They report what a file says; `settling` decides the rest."""
