import bz2
import shutil
import sqlite3
import struct
import sys
from contextlib import closing

import numpy as np
import pytest

from sdsrm_core import Robot, SdsrmError, load_demos

rosbag1 = pytest.importorskip("rosbags.rosbag1")
rosbag2 = pytest.importorskip("rosbags.rosbag2")
typesys = pytest.importorskip("rosbags.typesys")

POSE = "geometry_msgs/msg/PoseStamped"
TRANSFORM = "geometry_msgs/msg/TransformStamped"
FRANKA_MATRIX = "franka_msgs/msg/FrankaState"
FRANKA_POSE = "franka_msgs/msg/FrankaRobotState"
OWN_STATE = "sdsrm_msgs/msg/ImpedanceState"
TEXT = "std_msgs/msg/String"
# The fields that matter here, each beside a decoy.
DEFINITIONS = {
    FRANKA_MATRIX: "float64[16] O_T_EE_d\nfloat64[16] O_T_EE",
    FRANKA_POSE: "geometry_msgs/PoseStamped o_t_ee_d\ngeometry_msgs/PoseStamped o_t_ee",
    OWN_STATE: "string tool_frame\ngeometry_msgs/Pose pose\ngeometry_msgs/Pose reference",
}
STORAGES = ["ros1", "sqlite3", "mcap"]
UNIX = 1_700_000_000


@pytest.fixture(scope="module")
def stores():
    stores = {1: typesys.Stores.ROS1_NOETIC, 2: typesys.Stores.ROS2_JAZZY}
    stores = {version: typesys.get_typestore(name) for version, name in stores.items()}
    for store in stores.values():
        for name, fields in DEFINITIONS.items():
            store.register(typesys.get_types_from_msg(f"std_msgs/Header header\n{fields}", name))
    return stores


def message(store, kind, row, matrix, stamp, frame):
    def new(name, *fields):
        return store.types[name if "/" in name else f"geometry_msgs/msg/{name}"](*fields)

    time = new("builtin_interfaces/msg/Time", *divmod(stamp, 10**9))
    sequence = [0] * (len(store.fielddefs["std_msgs/msg/Header"][1]) - 2)
    header = new("std_msgs/msg/Header", *sequence, time, frame)
    turn = new("Quaternion", *row[4:])
    pose, decoy = (new("Pose", new("Point", *place), turn) for place in (row[1:4], [0, 0, 0]))
    fields = {
        POSE: [header, pose],
        TRANSFORM: [header, "tool", new("Transform", new("Vector3", *row[1:4]), turn)],
        FRANKA_MATRIX: [header, np.eye(4).ravel(), matrix.T.ravel()],
        FRANKA_POSE: [header, new(POSE, header, decoy), new(POSE, header, pose)],
        OWN_STATE: [header, "tool", pose, decoy],
        TEXT: ["hello"],
    }
    return new(kind, *fields[kind])


@pytest.fixture
def write_bag(stores, table, matrices, tmp_path):
    def write(storage, topics, compression=None, stamped=True, frames=("base",), padding=0):
        store = stores[1 if storage == "ros1" else 2]
        if storage == "ros1":
            path, serialize = tmp_path / "take.bag", store.serialize_ros1
            writer = rosbag1.Writer(path)
            if compression:
                writer.set_compression(writer.CompressionFormat[compression])
        else:
            path, serialize = tmp_path / "take", store.serialize_cdr
            plugin = rosbag2.StoragePlugin[storage.upper()]
            writer = rosbag2.Writer(path, version=8, storage_plugin=plugin)
            if compression:
                mode = rosbag2.CompressionMode[compression]
                writer.set_compression(mode, rosbag2.CompressionFormat.ZSTD)
        with writer:
            links = [writer.add_connection(*topic, typestore=store) for topic in topics.items()]
            for index, (row, matrix) in enumerate(zip(table, matrices, strict=True)):
                stamp, frame = UNIX * 10**9 + index * 20_000_000, frames[index % len(frames)]
                for link in links:
                    content = message(store, link.msgtype, row, matrix, stamp * stamped, frame)
                    data = bytes(serialize(content, link.msgtype)) + bytes(padding)
                    writer.write(link, stamp + stamped * (index % 3) * 10**6, data)
        return path

    return write


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize("kind", [POSE, TRANSFORM, *DEFINITIONS])
def test_each_type_in_each_storage(storage, kind, write_bag, assert_same_skill):
    demos = load_demos(write_bag(storage, {"/log": TEXT, "/arm": kind}))
    assert_same_skill(demos)
    assert demos[0].base_frame == "base"
    assert demos[0].tool_frame == ("tool" if kind in (TRANSFORM, OWN_STATE) else "")
    assert "/arm" in demos[0].notes[0]


@pytest.mark.parametrize(
    ("storage", "compression"),
    [
        ("ros1", "BZ2"),
        ("ros1", "LZ4"),
        ("sqlite3", "FILE"),
        ("sqlite3", "MESSAGE"),
        ("mcap", "FILE"),
        ("mcap", "STORAGE"),
    ],
)
def test_compressed_bags(storage, compression, write_bag, assert_is_recording):
    assert_is_recording(load_demos(write_bag(storage, {"/arm": POSE}, compression))[0])


@pytest.mark.parametrize("storage", ["sqlite3", "mcap"])
def test_a_bag_by_its_parent_or_its_files(storage, write_bag, assert_is_recording):
    bag = write_bag(storage, {"/arm": POSE})
    demos = load_demos([bag.parent, *bag.iterdir()])
    assert len(demos) == 3
    for demo in demos:
        assert_is_recording(demo)


def test_unstamped_messages_use_the_time_of_recording(write_bag, assert_is_recording):
    assert_is_recording(load_demos(write_bag("mcap", {"/arm": POSE}, stamped=False))[0])


@pytest.mark.parametrize("storage", STORAGES)
def test_several_topics_are_listed(storage, write_bag, refusal):
    bag = write_bag(storage, {"/arm": TRANSFORM, "/goal": POSE, "/log": TEXT})
    for options in ({}, {"topic": "/log"}):
        assert "--topic NAME (topic= in Python) one of: '/arm', '/goal'." in refusal(bag, **options)
    assert load_demos(bag, topic="arm")[0].tool_frame == "tool"


def test_no_poses_and_changing_frames(write_bag, refusal):
    assert "/log" in refusal(write_bag("ros1", {"/log": TEXT}))
    assert "'base', 'map'" in refusal(write_bag("mcap", {"/arm": POSE}, frames=("base", "map")))


def test_an_old_bag_without_definitions(write_bag, refusal, assert_is_recording):
    bag = write_bag("sqlite3", {"/arm": POSE, "/state": FRANKA_POSE})
    with closing(sqlite3.connect(next(bag.glob("*.db3")))) as database, database:
        database.execute("DELETE FROM message_definitions")
    assert_is_recording(load_demos(bag, topic="/arm")[0])
    assert "does not store the definition" in refusal(bag, topic="/state")


@pytest.mark.parametrize("storage", STORAGES)
def test_truncated_bags(storage, write_bag, refusal):
    bag = write_bag(storage, {"/arm": POSE})
    file = bag if bag.is_file() else next(bag.glob("take*"))
    data = file.read_bytes()
    for end in [*range(0, len(data), len(data) // 12), len(data) - 1]:
        file.write_bytes(data[:end])
        assert ("truncated" if end else "empty") in refusal(bag)


def test_the_parts_of_a_bag_are_not_two_demonstrations(write_bag, refusal):
    bag = write_bag("mcap", {"/arm": POSE})
    (bag / "metadata.yaml").unlink()
    shutil.copy(next(bag.iterdir()).rename(bag / "take_0.mcap"), bag / "take_1.mcap")
    assert "ros2 bag reindex" in refusal(bag.parent)


@pytest.mark.parametrize("compression", ["STORAGE", "FILE", "MESSAGE"])
def test_a_small_bag_that_unpacks_into_a_huge_one(compression, write_bag, refusal):
    assert "unpacks to" in refusal(write_bag("mcap", {"/arm": POSE}, compression, padding=700_000))


def test_a_ros1_chunk_that_unpacks_into_a_huge_one(save, refusal):
    header, data = b"\x0f\0\0\0compression=bz2", bz2.compress(bytes(2**20)) * 4096
    record = struct.pack("<I", len(header)) + header + struct.pack("<I", len(data)) + data
    assert "unpacks to" in refusal(save(b"#ROSBAG V2.0\n" + record, "take.bag"))


def test_the_missing_extra_is_named(write_bag, monkeypatch):
    bag = write_bag("ros1", {"/arm": POSE})
    monkeypatch.setitem(sys.modules, "rosbags.rosbag1", None)
    with pytest.raises(SdsrmError, match="'bags' extra"):
        load_demos(bag)


@pytest.fixture
def write_messages(stores, tmp_path):
    """A ROS 1 bag of (topic, type, seconds, fields), without stamps in the headers."""

    def write(entries):
        store, links = stores[1], {}
        time = store.types["builtin_interfaces/msg/Time"](0, 0)
        header = store.types["std_msgs/msg/Header"](0, time, "")
        with rosbag1.Writer(tmp_path / "made.bag") as writer:
            for topic, kind, seconds, fields in entries:
                if topic not in links:
                    links[topic] = writer.add_connection(topic, kind, typestore=store)
                data = store.serialize_ros1(store.types[kind](header, *fields), kind)
                writer.write(links[topic], UNIX * 10**9 + round(seconds * 1e9), data)
        return tmp_path / "made.bag"

    return write


@pytest.mark.parametrize("finger_topic", ["/joint_states", "/gripper/joint_states"])
def test_joint_states_with_the_fingers_apart(finger_topic, joints, write_messages, refusal):
    def state(topic, seconds, names, values):
        fields = names, np.array(values), np.empty(0), np.empty(0)
        return topic, "sensor_msgs/msg/JointState", seconds, fields

    fingers, entries = ["fer_finger_joint1", "fer_finger_joint2"], []
    for index, row in enumerate(joints):
        if index % 4 == 0:
            entries.append(state(finger_topic, index / 50, fingers, [0.04 - index * 1e-4] * 2))
        order = np.roll(np.arange(7), index)
        names = [f"fer_joint{joint + 1}" for joint in order]
        entries.append(state("/joint_states", index / 50, names, row[order]))
    bag = write_messages(entries)
    assert "--robot panda" in refusal(bag)
    (demo,) = load_demos(bag, robot="panda")
    assert demo.positions == pytest.approx(Robot.named("panda").poses(joints)[:, :3])
    assert demo.gripper_width == pytest.approx(np.linspace(0.08, 0.06, 101), abs=1e-6)


@pytest.mark.parametrize("step", [4e-5, 1e-3])
def test_a_bag_without_stamps_that_was_written_at_once(
    step, table, stores, write_messages, refusal, assert_is_recording
):
    poses = [message(stores[1], POSE, row, np.eye(4), 0, "").pose for row in table]
    bag = write_messages([("/arm", POSE, i * step, [pose]) for i, pose in enumerate(poses)])
    assert_is_recording(load_demos(bag, rate=50)[0])
    if step < 1e-4:
        assert "--rate" in refusal(bag)


def test_any_other_type_by_its_topic(table, stores, write_messages, follow_advice):
    point = stores[1].types["geometry_msgs/msg/Point"]
    kind = "geometry_msgs/msg/PointStamped"
    bag = write_messages([("/tip", kind, row[0], [point(*row[1:4])]) for row in table])
    message, skill = follow_advice(bag)
    assert "--topic /tip" in message
    assert skill.goal.position == pytest.approx(table[-1, 1:4])
