"""Finding the columns of a pose among the arrays of a take."""

from sdsrm_core.demos.readers import pose_names
from sdsrm_core.demos.readers.options import Options
from sdsrm_core.demos.readers.search import by_name, by_option, by_width
from sdsrm_core.demos.readers.search.guessing import no_pose
from sdsrm_core.demos.readers.search.layout import Layout
from sdsrm_core.demos.readers.search.takes import Take


def find_layouts(take: Take, options: Options) -> list[Layout]:
    """One layout, or one for each table of poses. The first way that finds a pose is taken."""
    layouts = (
        by_option.find(take, options)
        or (by_name.find_joints(take) if options.robot else [])
        or by_name.find_pose(take, pose_names.find_poses(take.names), options.topic)
        or by_width.find_poses(take, options)
        or by_name.find_pose(take, pose_names.find_angle_poses(take.names), options.topic)
        or (by_name.find_position(take) if options.fixed_orientation else [])
        or by_width.find_for_options(take, options)
    )
    if not layouts:
        raise no_pose(take, options)
    return layouts
