"""From a file to demonstrations.

1. A container (`containers`) lists the file's named arrays, without reading them.
2. `columns` takes them apart, whichever way round they lie; sibling groups are separate takes.
3. `search` finds the columns of the pose and the time: by an option, by name, or by width.
4. `track_reader` reads those, and rotations angles, matrices or joints into quaternions.
5. `settling` applies units, stamps and frames. What stays open is a `Question`, and `advice`
   tries its likely answer before the user is told.
"""
