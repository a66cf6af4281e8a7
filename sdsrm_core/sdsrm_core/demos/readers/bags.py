"""Reading one topic of a ROS 1 or ROS 2 bag, through rosbags."""

import io
from array import array
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from sdsrm_core.demos.file_errors import refuse_damage
from sdsrm_core.demos.readers.bag_messages import KNOWN_TYPES, carries_pose, decoder, sample_of
from sdsrm_core.demos.readers.bag_sizes import UnpackedSize
from sdsrm_core.demos.readers.matrices import fill_from_matrices
from sdsrm_core.demos.readers.track import TOPIC_OPTION, Clock, Track, listed, single_frame
from sdsrm_core.demos.size_limits import check_counts, check_file
from sdsrm_core.errors import SdsrmError, import_extra

ROS2_STORAGE_SUFFIXES = (".db3", ".mcap")
_CURE = "Copy it again, or repair it with `rosbag reindex`, `ros2 bag reindex` or `mcap recover`."


def is_bag_folder(path: Path) -> bool:
    """Whether this is the folder of one ROS 2 bag."""
    return (path / "metadata.yaml").is_file() and bool(_storage_files(path))


def read_bag(path: Path, topic: str | None) -> Track:
    """The one demonstration in a `.bag`, `.db3` or `.mcap` file, or in a ROS 2 bag's folder."""
    is_ros1 = path.is_file() and path.suffix.lower() == ".bag"
    files = _storage_files(path) if path.is_dir() else [path]
    unpacked = UnpackedSize(path, sum(map(check_file, files)))
    reader_type = import_extra("rosbags.rosbag1" if is_ros1 else "rosbags.rosbag2", "bags").Reader
    with refuse_damage(path, "a bag", _CURE):
        for file in files:
            unpacked.add_file(file)
        with reader_type(path) as reader:
            connections = _choose_topic(path, reader.connections, topic)
            check_counts(path, sum(connection.msgcount for connection in connections))
            if not is_ros1 and reader.compression_mode == "message":
                for file in files:
                    with reader_type(file) as storage:
                        for *_, data in storage.messages():
                            unpacked.add("zstd", io.BytesIO(data))
            return _read_topic(str(path), reader, connections, is_ros1)


def _storage_files(folder: Path) -> list[Path]:
    suffixes = (*ROS2_STORAGE_SUFFIXES, ".zstd")
    return [f for f in folder.iterdir() if f.suffix in suffixes and not f.name.startswith(".")]


def _choose_topic(path: Path, connections: list[Any], topic: str | None) -> list[Any]:
    counts: Counter[str] = Counter()
    for connection in connections:
        if carries_pose(connection.msgtype):
            counts[connection.topic] += connection.msgcount
    # A topic with one message, such as a latched goal, is no motion.
    candidates = sorted(name for name, count in counts.items() if count > 1)
    if not candidates:
        topics = sorted({f"{c.topic} ({c.msgtype}, {c.msgcount} messages)" for c in connections})
        raise SdsrmError(
            f"{path}: has no topic with two or more poses, only {listed(topics) or 'no topics'}. "
            f"Record one of the types {KNOWN_TYPES}."
        )
    chosen = [name for name in candidates if topic is None or name.strip("/") == topic.strip("/")]
    if len(chosen) != 1:
        problem = "several topics with poses" if chosen else f"no poses on the topic {topic!r}"
        raise SdsrmError(
            f"{path}: has {problem}. Give {TOPIC_OPTION} one of: {listed(candidates, 50)}."
        )
    return [c for c in connections if c.topic == chosen[0] and carries_pose(c.msgtype)]


def _read_topic(source: str, reader: Any, connections: list[Any], is_ros1: bool) -> Track:
    topic, message_type = connections[0].topic, connections[0].msgtype
    if any(connection.msgtype != message_type for connection in connections):
        raise SdsrmError(f"{source}: {topic} has messages of several types. Record only one.")
    decode = decoder(source, connections[0], is_ros1)
    expected = sum(connection.msgcount for connection in connections)
    values, stamps, arrivals = array("d"), array("d"), array("d")
    frames = set()
    for _, arrival, data in reader.messages(connections):
        message = decode(data)
        sample = sample_of(message)
        values.extend(sample.values)
        frames.add(sample[1:])
        stamps.append(message.header.stamp.sec + 1e-9 * message.header.stamp.nanosec)
        arrivals.append(arrival / 10**9)
        check_counts(source, len(stamps))
    if len(stamps) < expected:
        raise EOFError(f"{topic} has {len(stamps)} of its {expected} messages")
    poses = np.array(values).reshape(len(stamps), -1)
    clocks = [
        Clock("the header stamps", np.array(stamps), "s"),
        Clock("the times of recording", np.array(arrivals), "s"),
    ]
    track = Track(source, poses[:, :3], poses[:, 3:], clocks, stated_order="xyzw")
    track.notes.append(f"read the topic {topic} ({message_type})")
    track.base_frame = single_frame(source, (base for base, _ in frames), "base")
    track.tool_frame = single_frame(source, (tool for _, tool in frames), "tool")
    if poses.shape[1] == 16:
        fill_from_matrices(track, poses, "column-major")
    return track
