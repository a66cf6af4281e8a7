"""The reader of typed files: how numbers are spelled, its limits, and its cache."""

import tracemalloc

import pytest

from sdsrm_core import Job, Obstacle, SdsrmError, load_obstacles
from sdsrm_core.typed import Number, document, open_typed, read_keys

BALL = "{name: a, shape: sphere, radius: 0.1, position: [0, 0, 1]}"


@pytest.fixture
def save(tmp_path):
    def write(text):
        file = tmp_path / "typed.yaml"
        file.write_bytes(text.encode() if isinstance(text, str) else text)
        return file

    return write


def force(file):
    with open_typed(file) as content:
        return read_keys(content, {"force": Number(-1e4, 1e4, "N")})["force"]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("-.02", -0.02), ("+.5", 0.5), ("5.", 5), ("5e-3", 0.005), ("1E3", 1000)],
        *[("1_000", 1000), ("07", 7), ("040.5", 40.5), ("!!float 4", 4), ("0x20", 32)],
    ],
)
def test_a_number_is_read_as_typed(save, text, value):
    assert force(save(f"force: {text}")) == value


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("force: 040", "leading zero"),
        ("force: 1,5", "decimal comma"),
        ("{force: 1,5}", "decimal comma"),
        ("force: 40 N", "Convert it if need be, and leave out the unit"),
        ("force: \u221240", "minus sign"),
        ("{force:40}", "space after its colon"),
        ("force: '40'", "without quotes"),
        ("force: 1:30", "'1:30'"),
        ("force: yes", "force is True"),
        ("force: .inf", "force is inf"),
        ("force: " + "9" * 5000, "force is '999"),
        ("forse: 1", "Did you mean 'force'"),
        ("\tforce: 1", "Line 2 has a tab"),
        ("force:\xa01: 2: 3", "no-break space"),
        ("force: *a", "names no anchor"),
        ("force: !!python/object/apply:os.getcwd []", "not plain YAML"),
        ("{force: 1, force: 2}", "given twice"),
        ("force: 1 # 5 \xb0".encode("latin-1"), "UTF-8"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_slip_is_refused_with_its_line(save, text, cure):
    comment = b"# a note\n" if isinstance(text, bytes) else "# a note\n"
    with pytest.raises(SdsrmError, match=rf"typed\.yaml, line 2: .*{cure}"):
        force(save(comment + text))


def test_a_key_that_lacks_its_indent_is_told_so(save):
    with pytest.raises(SdsrmError, match=r"line 4: 'width' .* under grasp, indent it"):
        Job.load(save("version: 1\nsteps:\n- grasp:\n  width: 0.03"))


def test_a_wait_may_be_in_minutes_and_seconds(save):
    assert Job.load(save("version: 1\nsteps:\n- wait: 1:30")).steps[0].seconds == 90


@pytest.mark.parametrize(
    "solid",
    [
        "box, size: [50, 50, 0.1], position: [0, 0, -0.05]",
        "box, size: [1000, 1000, 1], position: [0, 0, -0.5]",
        "box, size: [1.0e+6, 1.0e+6, 0.1], position: [1, 0, 0], quaternion: [0.5, 0.5, 0.5, 0.5]",
        "cylinder, radius: 1000, length: 0.1, position: [0, 0, -0.05]",
    ],
)
def test_a_floor_or_a_wall_may_be_huge(save, solid):
    (plane,) = load_obstacles(save(f"version: 1.0\nobstacles: [{{name: a, shape: {solid}}}]"))
    assert plane.size[0] >= 50


def test_anchors_and_merges_mean_what_yaml_says(save):
    text = f"obstacles:\n- &a {BALL}\n- {{name: b, <<: *a, position: &p [1, 0, 0]}}\n- *a"
    first, second = Obstacle.sphere("a", 0.1, (0, 0, 1)), Obstacle.sphere("b", 0.1, (1, 0, 0))
    assert load_obstacles(save(text)) == (first, second, first)


def repeated_aliases(depth, count):
    lines = [f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * count)}]" for i in range(1, depth)]
    return "\n".join(["a0: &a0 [1]", *lines])


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (repeated_aliases(10, 10), "100,000 values"),
        (repeated_aliases(30, 1), "nested deeper"),
        ("a: &a [*a]", "names no anchor"),
        ("a: " + "[" * 100_000, "nest"),
        ("a: [" + "1," * 200_000 + "]", "100,000 values"),
        ("#" * 3_000_000, "2 MiB"),
    ],
    ids=["aliases", "deep aliases", "a cycle", "brackets", "values", "bytes"],
)
def test_a_file_past_a_limit_is_refused_in_little_memory(save, text, limit):
    file = save(text)
    tracemalloc.start()
    try:
        with pytest.raises(SdsrmError, match=limit):
            load_obstacles(file)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


def test_a_broken_file_is_not_parsed_again_either(save, monkeypatch):
    file = save("# broken\nobstacles: [a, *b]")
    for _ in range(2):
        with pytest.raises(SdsrmError, match=r"line 2: \*b names no anchor"):
            load_obstacles(file)
        monkeypatch.setattr(document, "_Builder", None)


def test_only_a_changed_file_is_parsed_again(save, monkeypatch):
    file = save(f"obstacles: [{BALL}]")
    before = load_obstacles(file)
    with monkeypatch.context() as patch:
        patch.delattr(document, "_Builder")
        assert load_obstacles(file) is before
    save(f"obstacles: [{BALL.replace('0.1', '0.2')}]")  # The size is the same, and the time nearly.
    assert load_obstacles(file)[0].size[0] == 0.4
