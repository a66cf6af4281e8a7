"""Renaming and transforming the frames of a recording."""

from dataclasses import replace

from scipy.spatial.transform import Rotation

from sdsrm_core.demos.demonstration import Demonstration, stiffnesses_of
from sdsrm_core.demos.readers.options import Options
from sdsrm_core.demos.readers.track import single_frame


def change_frames(demo: Demonstration, options: Options) -> Demonstration:
    """Each pose T becomes B T E.

    B is `base_transform`, the recorded base in the new one. E is `tool_transform`, the new tool
    in the recorded one. A transformed frame loses its name, unless it is given another.
    """
    if options.base_transform or options.tool_transform:
        positions, rotations = demo.positions.copy(), Rotation.from_quat(demo.quaternions.copy())
        if tool := options.tool_transform:
            positions = positions + rotations.apply(tool.position)
            rotations = rotations * Rotation.from_quat(tool.quaternion)
        if base := options.base_transform:
            rotation = Rotation.from_quat(base.quaternion)
            positions, rotations = base.position + rotation.apply(positions), rotation * rotations
            turn = rotation.as_matrix()
            for half, matrices in stiffnesses_of(demo).items():
                demo = replace(demo, **{half.name: turn @ matrices @ turn.T})
        demo = replace(demo, positions=positions, quaternions=rotations.as_quat())
    for role in ("base", "tool"):
        old, new = getattr(demo, f"{role}_frame"), getattr(options, f"{role}_frame")
        is_moved = getattr(options, f"{role}_transform") is not None
        name = single_frame(demo.source, [new or ""], role)
        if is_moved or (new and name != old):
            note = (
                f"{'transformed' if is_moved else 'renamed'} the {role} frame {old!r} to {name!r}"
            )
            demo = replace(demo, notes=(*demo.notes, note))
            demo = (
                replace(demo, base_frame=name) if role == "base" else replace(demo, tool_frame=name)
            )
    return demo
