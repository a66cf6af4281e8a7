"""Text that is damaged or ambiguous is refused, with the place and the cure."""

import contextlib
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sdsrm_core import SdsrmError, SdsrmWarning, load_demos

OWN = "t,x,y,z,qx,qy,qz,qw"
IN_MM = [1, 1000, 1000, 1000, 1, 1, 1, 1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("\n \n", "no table"),
        (OWN + "\n", "no samples"),
        (OWN + "\n0,0,0,0,0,0,0,1\n", "one sample"),
        (np.random.default_rng(0).bytes(5000), "binary"),
        (bytes(5000), "binary"),
        ("t,x,y,z\n0,1,2,3\n", "no position with a quaternion"),
        ("t,x,y,z,roll,pitch,yaw,grip\n0,0,0,0,0,0,0,1\n", "'roll'"),
        ("t,x,y,z,qx,qy,qz,qw,x\n0,0,0,0,0,0,0,1,0\n", "several columns called 'x'"),
        ("t,x [in],y [in],z [in],qx,qy,qz,qw\n0,0,0,0,0,0,0,1\n", "unknown units"),
        ("t,x [mm],y [cm],z,qx,qy,qz,qw\n0,0,0,0,0,0,0,1\n", "mixed"),
        ("t,x [m],y,z,qx,qy,qz,qw\ns,mm,mm,mm\n0,0,0,0,0,0,0,1\n", "Keep one unit"),
        ("t [min],x,y,z,qx,qy,qz,qw\n0,0,0,0,0,0,0,1\n", "unknown unit"),
        ("x" * 2**21, "line of more than"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_files_without_a_recording(content, cause, save, refusal):
    assert cause in refusal(save(content))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("0.1,nan,0,0,0,0,0,1", "NaN"),
        ("nan,0,0,0,0,0,0,1", "NaN"),
        ("0.1,0,,0,0,0,0,1", "missing"),
        ("0.1,0,n/a,0,0,0,0,1", "'n/a' in the column 'y'"),
        ("#DIV/0!,0,0,0,0,0,0,1", "not a number"),
        ("0.1,0,1_0,0,0,0,0,1", "not a number"),
        ("0.1,0.3,0,0,0,0,0,0", "not a rotation"),
        ("0.1,0,0,0,0,0,1", "has 7 cells"),
        ("0,1,0,3,0,0,0,0,0,1", "Decimal commas"),
        ('0.1,"0,3",0,0,0,0,0,1', "decimal mark is unclear"),
        ("1700000000,0,0,0,0,0,0,1", "time jumps"),
        (OWN, "one demonstration in each file"),
    ],
)
def test_a_bad_line_is_named(line, cause, table, as_text, save, refusal):
    lines = as_text(OWN, table).splitlines(keepends=True)
    lines[6] = line + "\n"
    message = refusal(save("".join(lines)))
    assert cause in message
    assert "line 7" in message


def test_an_open_quote_does_not_swallow_the_rest(table, as_text, save, refusal):
    rows = [[*row, '"oops' if index == 50 else "ok"] for index, row in enumerate(table)]
    assert "quotation mark" in refusal(save(as_text(OWN + ",note", rows)))


@pytest.mark.parametrize("style", ["{}", "{:.6f}", "{:.12e}"])
@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1), [0, 4, 5, 6, 7, 1, 3, 2]])
def test_no_cut_of_the_last_line_changes_a_sample(style, order, table, as_text, save):
    rows = [[style.format(value) for value in row[order]] for row in table[:20]]
    text = as_text(",".join(np.array(OWN.split(","))[order]), rows)
    (whole,) = load_demos(save(text))
    for end in range(text.rindex("\n", 0, -1) + 2, len(text)):
        (demo,) = load_demos(save(text[:end]))
        kept = len(demo.times)
        assert kept == 20 or (kept == 19 and "cut off" in demo.notes[0])
        for name in ("times", "positions", "quaternions"):
            np.testing.assert_allclose(getattr(demo, name), getattr(whole, name)[:kept], atol=1e-7)
    assert kept == 20


def test_a_cut_frame_name_is_no_second_frame(table, as_text, save):
    text = as_text(OWN + ",base_frame", [[*row, "base_link"] for row in table])
    assert load_demos(save(text[:-4]))[0].base_frame == "base_link"


def test_all_that_is_missing_is_asked_for_at_once(table, as_text, save, refusal, assert_same_skill):
    path = save(as_text("x,y,z,q0,q1,q2,q3", (table * IN_MM)[:, [1, 2, 3, 7, 4, 5, 6]]))
    message = refusal(path)
    assert all(flag in message for flag in ("--rate", "--position-unit", "--quaternion-order"))
    assert "--rate" not in refusal(path, rate=50)
    assert_same_skill(load_demos(path, rate=50, position_unit="mm", quaternion_order="wxyz"))


@pytest.mark.parametrize(
    "stamps",
    [np.arange(101), np.arange(101) // 50, np.full(101, 1.68129e18), 45000 + np.arange(101) / 4e6],
    ids=["counter", "whole seconds", "rounded by a spreadsheet", "spreadsheet days"],
)
def test_unclear_stamps_need_the_rate(stamps, table, as_text, save, refusal):
    path = save(as_text(OWN, np.column_stack([stamps, table[:, 1:]])))
    assert "--rate" in refusal(path)
    np.testing.assert_allclose(load_demos(path, rate=50)[0].times, table[:, 0], atol=1e-4)


@pytest.mark.parametrize(("above", "delimiter"), [("", ","), ("# scalar first (wxyz)\n", " ")])
def test_only_plain_tum_implies_an_order(above, delimiter, table, as_text, save, refusal):
    assert "--quaternion-order" in refusal(save(above + as_text("", table, delimiter)))


def test_an_unnamed_quaternion_must_come_last(table, as_text, save, refusal):
    assert "last four" in refusal(save(as_text("", table[:, [0, 4, 5, 6, 7, 1, 2, 3]], " ")))


@pytest.mark.parametrize(
    ("header", "options", "cause"),
    [
        (OWN, {"rate": 100}, "50 Hz, which contradicts --rate"),
        (OWN, {"quaternion_order": "wxyz"}, "contradicts --quaternion-order"),
        (OWN, {"position_unit": "mm"}, "look like metres"),
        ("t,x [m],y [m],z [m],qx,qy,qz,qw", {"position_unit": "cm"}, "contradicts --position-unit"),
    ],
)
def test_an_option_that_contradicts_the_file(header, options, cause, table, as_text, save, refusal):
    path = save(as_text(header, table))
    assert cause in refusal(path, **options)
    assert load_demos(path, rate=50, quaternion_order="xyzw", position_unit="m")


def test_far_positions_in_metres(table, as_text, save, refusal):
    assert "no arm does" in refusal(save(as_text(OWN, table * IN_MM)), position_unit="m")
    with pytest.warns(SdsrmWarning, match="base frame"):
        load_demos(save(as_text(OWN, table + 10 * np.eye(8)[1])), position_unit="m")


def test_several_recordings_or_bodies_in_one_file(table, as_text, save, refusal):
    other = table + 0.1 * np.eye(8)[3]
    assert "line 103: the time starts again" in refusal(save(as_text(OWN, [*table, *other])))
    interleaved = np.stack([table, other], axis=1).reshape(-1, 8)
    assert "one body" in refusal(save(as_text(OWN, interleaved)))


def test_frames_that_change_or_cannot_be_decoded(table, as_text, save, refusal):
    rows = [[*row, "world" if row[0] > 1 else "base"] for row in table]
    assert "'base', 'world'" in refusal(save(as_text(OWN + ",frame_id", rows)))
    text = as_text(OWN + ",tool_frame", [[*row, "Würfel"] for row in table])
    assert "UTF-8" in refusal(save(text.encode("cp1252")))


def test_dates_that_change_at_noon(table, as_text, save, refusal):
    rows = [[f"0{1 + (row[0] > 1)}/02/2024 12:00:{row[0]:05.2f}", *row[1:]] for row in table]
    assert "not at midnight" in refusal(save(as_text(OWN, rows)))


def test_matrices_that_are_unclear_or_no_pose(table, matrices, as_text, save, refusal):
    header = ",".join(["t", *(f"T{row}{column}" for row in "1234" for column in "1234")])
    rows = np.column_stack([table[:, 0], matrices.reshape(-1, 16)])
    rows[:, [4, 8, 12]] = 0.0
    assert "row-major or column-major" in refusal(save(as_text(header, rows)))
    rows[5, 1:4] *= -1.0
    assert "line 7: the 16 numbers are not a pose" in refusal(save(as_text(header, rows)))


PIECES = [*',;"\t \n\r\0#.-:e[]', "nan", "1e308", "-1e308", "1e-320", "x", "qw", "12:00:01", "²"]
EDITS = st.tuples(
    st.integers(0, 400),
    st.integers(0, 30),
    st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=4),
)


@settings(max_examples=400)
@given(
    header=st.sampled_from(["", OWN, "# " + OWN, OWN + "\ns,m,m,m,,,,", "t,x,y,z,q0,q1,q2,q3"]),
    delimiter=st.sampled_from(",; \t"),
    edits=st.lists(EDITS, max_size=4),
    end=st.integers(0, 600),
    options=st.sampled_from([{}, {"rate": 50.0}, {"quaternion_order": "xyzw", "topic": "a"}]),
)
def test_damaged_text_gives_no_other_error(
    header, delimiter, edits, end, options, table, as_text, tmp_path_factory
):
    data = bytearray(as_text(header, table[:8].round(3), delimiter).encode())
    for start, length, replacement in edits:
        data[start : start + length] = replacement
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_bytes(data[:end])
    with warnings.catch_warnings(), contextlib.suppress(SdsrmError):
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", SdsrmWarning)
        (demo,) = load_demos(path, **options)
        assert demo.duration > 0.0
