"""The import paths of the first release, for the modules that have moved."""

import sys
from types import ModuleType

from sdsrm_core.sim import figures
from sdsrm_core.sim.pictures import clip, graphics, stage, video, viewer
from sdsrm_core.sim.tasks import drilling, lesson, plate, rack, stacking, task


def register() -> None:
    """Make `sdsrm_core.sim.rack` and the like importable."""
    results = ModuleType(f"{__package__}.results")
    vars(results).update({**vars(figures), **vars(lesson), **vars(results)})
    moved = clip, graphics, stage, video, viewer, drilling, plate, rack, stacking, task, results
    for module in moved:
        name = module.__name__.rpartition(".")[2]
        sys.modules[f"{__package__}.{name}"] = module
        setattr(sys.modules[str(__package__)], name, module)
