"""One topic of a ROS 1 or ROS 2 bag, through rosbags."""

import io
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sdsrm_core.demos.readers.containers import bag_messages
from sdsrm_core.demos.readers.containers.bag_copy import openable
from sdsrm_core.demos.readers.containers.bag_messages import JOINT_STATE, Messages, carries_pose
from sdsrm_core.demos.readers.containers.bag_sizes import UnpackedSize
from sdsrm_core.demos.readers.containers.contents import Contents, Stored
from sdsrm_core.demos.readers.names import listed
from sdsrm_core.demos.readers.options import TOPIC_OPTION, Options, Question
from sdsrm_core.errors import SdsrmError, import_extra
from sdsrm_core.files.file_errors import refuse_damage
from sdsrm_core.files.size_limits import check_counts, check_file

ROS2_STORAGE_SUFFIXES = (".db3", ".mcap")
BAG_SUFFIXES = (".bag", *ROS2_STORAGE_SUFFIXES)
_CURE = "Copy it again, or repair it with `rosbag reindex`, `ros2 bag reindex` or `mcap recover`."


def is_bag_folder(path: Path) -> bool:
    """Whether this is the folder of one ROS 2 bag."""
    return (path / "metadata.yaml").is_file() and bool(_storage_files(path))


@contextmanager
def open_bag(path: Path, options: Options) -> Iterator[Contents]:
    """Open a `.bag`, `.db3` or `.mcap` file, or a ROS 2 bag's folder."""
    is_ros1 = path.is_file() and path.suffix.lower() == ".bag"
    files = _storage_files(path) if path.is_dir() else [path]
    unpacked = UnpackedSize(path, sum(map(check_file, files)))
    reader_type = import_extra("rosbags.rosbag1" if is_ros1 else "rosbags.rosbag2", "bags").Reader
    with refuse_damage(path, "a bag", _CURE):
        for file in files:
            unpacked.add_file(file)
        with openable(path, files) as bag, reader_type(bag) as reader:
            if not is_ros1 and reader.compression_mode == "message":
                for file in _storage_files(bag) if bag.is_dir() else [bag]:
                    with reader_type(file) as storage:
                        for *_, data in storage.messages():
                            unpacked.add("zstd", io.BytesIO(data))
            contents = _Bag(path, reader, is_ros1, options)
    yield contents


def _storage_files(folder: Path) -> list[Path]:
    suffixes = (*ROS2_STORAGE_SUFFIXES, ".zstd")
    return [f for f in folder.iterdir() if f.suffix in suffixes and not f.name.startswith(".")]


class _Bag(Contents):
    """The arrays of the chosen topic, and the gripper's width from any topic of joints."""

    has_groups = False

    def __init__(self, path: Path, reader: Any, is_ros1: bool, options: Options) -> None:
        self.path, self._reader, self._is_ros1 = path, reader, is_ros1
        self._counts: Counter[tuple[str, str]] = Counter()
        for connection in reader.connections:
            self._counts[connection.topic, connection.msgtype] += connection.msgcount
        topic, kind = self._choose_topic(options)
        arrays = bag_messages.arrays_of_topic(kind, self._messages(topic, kind))
        notes = [f"read the topic {topic} ({kind})"]
        try:
            arrays += self._gripper_width(arrays)
        except Exception as error:  # The poses are still good.
            notes.append(f"could not read the fingers' joints ({str(error)[:100]})")
        super().__init__(path, arrays, notes)

    def load(self, array: Stored) -> Any:
        return array.read()  # The limits were checked before decoding.

    def describe(self, maximum: int = 30) -> list[str]:
        return [*self._topics()[:maximum], *super().describe(maximum)]

    def _topics(self) -> list[str]:
        counts = sorted(self._counts.items())
        return [f"{topic} ({kind}, {count} messages)" for (topic, kind), count in counts]

    def _choose_topic(self, options: Options) -> tuple[str, str]:
        # A topic with one message, such as a latched goal, is no motion.
        moving = sorted(topic for topic, count in self._counts.items() if count > 1)
        poses = [topic for topic in moving if carries_pose(topic[1])]
        joints = [topic for topic in moving if topic[1] == JOINT_STATE and self._has_arm(topic)]
        usual = (joints or poses) if options.robot else (poses or joints)
        if options.topic is None and usual:
            chosen = usual
        else:
            known = poses + joints
            others = [t for t in moving if t not in known and self._has_numbers(t)]
            usual, wanted = known or others, (options.topic or "").strip("/")
            chosen = [topic for topic in known + others if topic[0].strip("/") == wanted]
        if len(chosen) == 1:
            return chosen[0]
        if not usual:
            raise SdsrmError(
                f"{self.path}: has no topic with two or more poses, only "
                f"{listed(self._topics()) or 'no topics'}. Record one of the types "
                f"{bag_messages.KNOWN_TYPES}."
            )
        names = list(dict.fromkeys(name for name, _ in usual))
        if chosen and len({name for name, _ in chosen}) == 1:
            raise SdsrmError(
                f"{self.path}: {chosen[0][0]} has messages of several types. Record only one."
            )
        problem = "several topics with poses" if chosen else "no topic of a known type"
        if options.topic is not None:
            problem = f"no poses on the topic {options.topic!r}"
        question = Question(
            f"{self.path}: has {problem}. Give {TOPIC_OPTION} one of: {listed(names, 50)}.",
            topic=names[0],
        )
        question.holds = self._topics()[:50]
        raise question

    def _messages(self, topic: str, kind: str) -> Messages:
        links = [c for c in self._reader.connections if (c.topic, c.msgtype) == (topic, kind)]
        expected, count = self._counts[topic, kind], 0
        check_counts(self.path, expected)
        decode = bag_messages.decoder(str(self.path), links[0], self._is_ros1)
        for count, (_, arrival, data) in enumerate(self._reader.messages(links), start=1):
            check_counts(self.path, count)
            yield arrival / 10**9, decode(data)
        if count < expected:
            raise EOFError(f"{topic} has {count} of its {expected} messages")

    def _first(self, topic: tuple[str, str], count: int) -> list[Any]:
        """A topic that cannot be decoded is not offered, and must not spoil the others."""
        try:
            return [m for _, (_, m) in zip(range(count), self._messages(*topic), strict=False)]
        except Exception:
            return []

    def _has_arm(self, topic: tuple[str, str]) -> bool:
        return any(map(bag_messages.has_arm, self._first(topic, 200)))

    def _has_numbers(self, topic: tuple[str, str]) -> bool:
        return any(map(bag_messages.has_numbers, self._first(topic, 1)))

    def _gripper_width(self, arrays: list[Stored]) -> list[Stored]:
        topics = [
            topic
            for topic in self._counts
            if topic[1] == JOINT_STATE and any(map(bag_messages.fingers, self._first(topic, 200)))
        ]
        names = {tuple(bag_messages.fingers(m)) for t in topics for m in self._first(t, 200)} - {()}
        if len(names) != 1:  # With two grippers, it is unknown which goes with the pose.
            return []
        return [bag_messages.gripper_width(self._messages(*topics[0]), arrays)]
