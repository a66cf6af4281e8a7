"""Drawing clips into a video file."""

import contextlib
import itertools
import shutil
import subprocess
import tempfile
from collections.abc import Generator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.cell.obstacles import Colour
from sdsrm_core.errors import SdsrmError, import_extra
from sdsrm_core.files import PathLike, write_atomically
from sdsrm_core.sim.model import load_mujoco
from sdsrm_core.sim.pictures.clip import ARROW_SCALE, FRAME_RATE, Clip
from sdsrm_core.sim.pictures.graphics import offscreen_backend
from sdsrm_core.sim.pictures.stage import Stage
from sdsrm_core.sim.trajectory import OnProgress, ignore_progress

_WIDTH = 768  # pixels
_HEIGHT = 512  # pixels
_TRAIL_POINTS = 80  # Each takes one of the scene's limited geoms.
# For each suffix: ffmpeg's options, and the stride between the frames that are kept.
_FORMATS = {
    ".mp4": ("-c:v libx264 -pix_fmt yuv420p", 1),
    ".webm": ("-pix_fmt yuv420p", 1),
    ".webp": ("-c:v libwebp_anim -loop 0 -quality 28", 2),
    ".gif": ("-vf split[a][b];[a]palettegen[p];[b][p]paletteuse=dither=none", 2),
}


class VideoWriter:
    """Checks at once that a video can be made, so that no long simulation is run in vain."""

    def __init__(self, path: PathLike) -> None:
        self._path = Path(path)
        if self._path.suffix.lower() not in _FORMATS:
            raise SdsrmError(f"{path}: is no video's name. End it in {', '.join(_FORMATS)}.")
        self._options, self._stride = _FORMATS[self._path.suffix.lower()]
        self._mujoco = load_mujoco()
        self._ffmpeg = import_extra("imageio_ffmpeg", "video").get_ffmpeg_exe()
        self._backend = offscreen_backend()

    def write(self, clips: Sequence[Clip], on_progress: OnProgress = ignore_progress) -> None:
        """Draw `clips` one after the other."""
        total = sum(len(clip.frames[:: self._stride]) for clip in clips)
        source = f"-f rawvideo -pix_fmt rgb24 -s {_WIDTH}x{_HEIGHT} -r {FRAME_RATE / self._stride}"
        with tempfile.TemporaryDirectory() as folder:
            draft, log = Path(folder, "draft" + self._path.suffix.lower()), Path(folder, "log")
            arguments = f"-loglevel error {source} -i - {self._options}".split()
            with (
                log.open("wb") as errors,
                contextlib.suppress(BrokenPipeError),  # The encoder's own message follows.
                contextlib.closing(self._pictures(clips)) as pictures,
                subprocess.Popen(
                    [self._ffmpeg, *arguments, draft], stdin=subprocess.PIPE, stderr=errors
                ) as encoder,
            ):
                assert encoder.stdin is not None
                for count, picture in enumerate(pictures):
                    on_progress("Drawing the video", count / total)
                    encoder.stdin.write(picture)
            if encoder.returncode:
                cause = log.read_text(errors="replace").strip()
                raise SdsrmError(f"{self._path}: ffmpeg failed ({cause}). Try another format.")
            with draft.open("rb") as video, write_atomically(self._path) as file:
                shutil.copyfileobj(video, file)

    def _pictures(self, clips: Sequence[Clip]) -> Generator[bytes, None, None]:
        opengl = self._backend.GLContext(_WIDTH, _HEIGHT)
        opengl.make_current()
        try:
            for clip in clips:
                yield from self._draw(clip)
        finally:
            opengl.free()

    def _draw(self, clip: Clip) -> Generator[bytes, None, None]:
        mujoco, stage = self._mujoco, Stage(clip.scene)
        model, data = stage.model, stage.data
        model.vis.global_.offwidth, model.vis.global_.offheight = _WIDTH, _HEIGHT
        trail = np.array([frame.tool for frame in clip.frames])
        camera, options, view = mujoco.MjvCamera(), mujoco.MjvOption(), mujoco.MjvScene(model, 1000)
        stage.aim(camera, trail)
        area, pixels = mujoco.MjrRect(0, 0, _WIDTH, _HEIGHT), np.empty((_HEIGHT, _WIDTH, 3), "u1")
        spacing = len(trail) // _TRAIL_POINTS + 1
        context = mujoco.MjrContext(model, mujoco.mjtFontScale.mjFONTSCALE_150)
        try:
            mujoco.mjr_setBuffer(mujoco.mjtFramebuffer.mjFB_OFFSCREEN, context)
            for index in range(0, len(clip.frames), self._stride):
                frame = clip.frames[index]
                stage.pose(frame)
                everything = mujoco.mjtCatBit.mjCAT_ALL
                mujoco.mjv_updateScene(model, data, options, None, camera, everything, view)
                points = [*trail[:index:spacing], frame.tool]
                for ends in itertools.pairwise(points):
                    self._connect(view, "LINE", 3.0, ends, (1.0, 0.8, 0.2, 1.0))
                if np.linalg.norm(frame.force) > 1.0 and not frame.lever.any():
                    ends = frame.tool, frame.tool + ARROW_SCALE * frame.force
                    self._connect(view, "ARROW", 0.008, ends, (0.95, 0.25, 0.2, 1.0))
                mujoco.mjr_render(area, view, context)
                corner = mujoco.mjtGridPos.mjGRID_TOPLEFT
                mujoco.mjr_overlay(0, corner, area, clip.title, "", context)
                mujoco.mjr_readPixels(pixels, None, area, context)
                yield pixels[::-1].tobytes()
        finally:
            context.free()

    def _connect(
        self, view: Any, kind: str, width: float, ends: tuple[Array, Array], colour: Colour
    ) -> None:
        mujoco, geom = self._mujoco, view.geoms[view.ngeom]
        shape = getattr(mujoco.mjtGeom, f"mjGEOM_{kind}")
        rgba = np.array(colour, np.float32)
        mujoco.mjv_initGeom(geom, shape, np.zeros(3), np.zeros(3), np.zeros(9), rgba)
        mujoco.mjv_connector(geom, shape, width, *ends)
        geom.emission = 0.6
        view.ngeom += 1
