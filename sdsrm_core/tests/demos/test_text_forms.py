"""One recording, saved as text in many ways, is always the same recording."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from sdsrm_core import SdsrmError, SdsrmWarning, load_demos
from sdsrm_core.demos.readers.containers.text_rows import BLOCK_ROWS

OWN = "t,x,y,z,qx,qy,qz,qw"
UNIX = 1_700_000_000
FIELDS = [f"position/{axis}" for axis in "xyz"] + [f"orientation/{axis}" for axis in "xyzw"]


def ros_names(prefix, separator="/"):
    return ",".join(f"{prefix}/{field}".replace("/", separator) for field in FIELDS)


def below_header(text, line):
    return text.replace("\n", f"\n{line}\n", 1)


def each_line(text, change):
    return "".join(change(line) + "\n" for line in text.splitlines())


FORMS = {
    "plain": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: ("Gießen, 20 °C\n" + text).encode("cp1252"),
    "cp932": lambda text: ("記録\n" + text).encode("cp932"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "decimal commas and tabs": lambda text: text.replace(",", "\t").replace(".", ","),
    "decimal commas and spaces": lambda text: text.replace(",", " ").replace(".", ","),
    "quoted decimal commas": lambda text: each_line(
        text, lambda line: '"' + line.replace(",", '","').replace(".", ",") + '"'
    ),
    "tabs and a note": lambda text: text.replace(",", "\t").replace("\n", "\tin rack 2\n"),
    "aligned with spaces": lambda text: each_line(text, lambda x: f"  {x} ".replace(",", "   ")),
    "space after commas": lambda text: text.replace(",", ", "),
    "capitals": str.upper,
    "title": lambda text: "Pouring, take 3\nRate,50,,,,,,\n\n" + text,
    "numbers above": lambda text: "joints,0,-0.78,0,-2.35,0,1.57,0.78\n" + text,
    "comments": lambda text: below_header("# columns: t x y z qx qy qz qw\n" + text, "# begin"),
    "header in a comment": lambda text: "# " + text,
    "empty rows": lambda text: text.replace("\n1.0,", "\n\n,,,,,,,\n  \n1.0,") + "\n\n",
    "trailing delimiter": lambda text: text.replace("\n", ",\n"),
    "no last line end": str.rstrip,
    "cut between cells": lambda text: text + "2.02,0.5",
    "cut in the last number": lambda text: text + "2.02,0.5,0.1,0.3,0.25,-0.42,0.63,0.",
    "zeros after a power cut": lambda text: text + "2.02,0." + "\0" * 3000,
    "typographic minus": lambda text: text.replace("-", "\u2212"),
}


@pytest.mark.parametrize("form", FORMS)
def test_text_as_people_save_it(form, table, as_text, save, assert_same_skill):
    assert_same_skill(load_demos(save(FORMS[form](as_text(OWN, table)))))


@pytest.mark.parametrize(
    "header",
    [
        "time,pos_x,pos_y,pos_z,quat.x,quat.y,quat.z,quat.w",
        "Time (s),PosX,PosY,PosZ,RotX,RotY,RotZ,RotW",
        "timestamp,tx,ty,tz,qx,qy,qz,qw",
        "time_s,x_m,y_m,z_m,q_x,q_y,q_z,q_w",
        "seconds,px,py,pz,ox,oy,oz,ow",
        "stamp,ee_x,ee_y,ee_z,qx,qy,qz,qw",
        "t,x_ee,y_ee,z_ee,qx_ee,qy_ee,qz_ee,qw_ee",
        "t,x_pos,y_pos,z_pos,x_quat,y_quat,z_quat,w_quat",
        "t,eePosX,eePosY,eePosZ,eeQuatX,eeQuatY,eeQuatZ,eeQuatW",
        "t,pos[0],pos[1],pos[2],quat_xyzw[0],quat_xyzw[1],quat_xyzw[2],quat_xyzw[3]",
        "t,x,y,z,qx,qy,qz,w",
        ",position,,,orientation,,,\ntime,x,y,z,x,y,z,w",
        "__time," + ros_names("/arm/current_pose/pose"),
        "%time," + ros_names("field/pose", "."),
    ],
)
def test_usual_spellings(header, table, as_text, save, assert_same_skill):
    assert_same_skill(load_demos(save(as_text(header, table))))


def test_torques_are_no_position(table, as_text, save, assert_same_skill):
    rows = np.hstack([table, 0.5 * table[:, 1:4], 0.5 * table[:, 1:4]])
    header = "t,ee_x,ee_y,ee_z,qx,qy,qz,qw,{},Tx,Ty,Tz"
    assert_same_skill(load_demos(save(as_text(header.format("Fx,Fy,Fz"), rows))))
    with pytest.raises(SdsrmError, match="several poses"):
        load_demos(save(as_text(header.format("a,b,c"), rows)))
    assert_same_skill(load_demos(save(as_text(header.format("a,b,c"), rows)), topic="ee"))


def test_any_order_among_extra_columns(table, as_text, save, assert_same_skill):
    header = ",qw,note,w,fx,fy,fz,tx,ty,tz,z,y,x,qz,q1,q2,q3,q4,q5,q6,q7,qy,qx,frame,t"
    rows = [
        [i, r[7], '"a, b"', *[9] * 7, *r[3:0:-1], r[6], *[0.5] * 7, r[5], r[4], i, r[0]]
        for i, r in enumerate(table)
    ]
    demos = load_demos(save(as_text(header, rows)))
    assert_same_skill(demos)
    assert demos[0].base_frame == ""


@pytest.mark.parametrize("delimiter", [",", " ", "\t"])
@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("T [ms],X [mm],Y [mm],Z [mm],QX [-],QY [-],QZ [-],QW [-]", 1000),
        ("time_ms,x_cm,y_cm,z_cm,qx,qy,qz,qw", 100),
        (OWN + "\nms,mm,mm,mm,-,-,-,-", 1000),
        ("t,x [mm],y [mm],z [mm],qx,qy,qz,qw\n[ms],[mm],[mm],[mm],[-],[-],[-],[-]", 1000),
    ],
)
def test_stated_units(header, scale, delimiter, table, as_text, save, assert_same_skill):
    scaled = table * [1000, scale, scale, scale, 1, 1, 1, 1]
    demos = load_demos(save(as_text(header, scaled, delimiter)))
    assert_same_skill(demos)
    assert "converted the positions" in " ".join(demos[0].notes)


@pytest.mark.parametrize("origin", [0, 1234, UNIX])
@pytest.mark.parametrize("per_second", [1, 10**3, 10**6, 10**9])
def test_stamps_in_any_unit(origin, per_second, table, as_text, save, assert_same_skill):
    rows = [[(50 * origin + i) * per_second / 50, *row[1:]] for i, row in enumerate(table)]
    assert_same_skill(load_demos(save(as_text(OWN, rows))))


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y-%m-%d %H:%M:%S.%f+02:00",
        "%Y/%m/%d/%H:%M:%S.%f",
        "%d.%m.%Y %H:%M:%S,%f",
        "%m/%d/%Y %I:%M:%S.%f %p",
        "%H:%M:%S.%f",
    ],
)
def test_dates_across_midnight(spelling, table, as_text, save, assert_same_skill):
    start = datetime(2024, 2, 1, 23, 59, 59)
    rows = [[f"{start + timedelta(seconds=row[0]):{spelling}}", *row[1:]] for row in table]
    assert_same_skill(load_demos(save(as_text(OWN, rows, ";"))))


@pytest.mark.parametrize("stamped", [True, False])
def test_rostopic_echo_prefers_header_stamps(stamped, table, as_text, save, assert_same_skill):
    header = "%time,field.header.seq,field.header.stamp,field.header.frame_id,"
    stamps = [UNIX * 10**9 + i * 20_000_000 for i in range(len(table))]
    rows = [
        [stamp + stamped * (i % 3) * 10**6, i, stamp * stamped, "/base", *table[i, 1:]]
        for i, stamp in enumerate(stamps)
    ]
    demos = load_demos(save(as_text(header + ros_names("field/pose", "."), rows)))
    assert_same_skill(demos)
    assert demos[0].base_frame == "base"


def test_ros2_topic_echo(table, as_text, save, assert_same_skill):
    rows = [[UNIX + i // 50, i % 50 * 20_000_000, "base", *r[1:]] for i, r in enumerate(table)]
    assert_same_skill(load_demos(save(as_text("", rows))))


def test_plotjuggler_with_two_topics(table, as_text, save, refusal, assert_same_skill):
    header = "__time,/arm/pose/header/stamp/sec,/arm/pose/header/stamp/nanosec,"
    header += f"{ros_names('/arm/pose/pose')},/goal/header/stamp,{ros_names('/goal/pose')}"
    rows = []
    for i, row in enumerate(table):
        rows.append([UNIX + row[0], *[""] * 9, 5, 0.1, 0.2, 0.3, 0, 0, 0, 1])
        rows.append([UNIX + row[0] + i % 2 / 200, i // 50, i % 50 * 2e7, *row[1:], *[""] * 8])
    path = save(as_text(header, rows))
    assert "'/arm/pose', '/goal'" in refusal(path)
    assert "'/arm/pose', '/goal'" in refusal(path, topic="/other")
    assert_same_skill(load_demos(path, topic="/arm/pose"))


@pytest.mark.parametrize(
    "above",
    [
        "",
        "Recorded on the second of May in the lab\n",
        "# ground truth\n# timestamp tx ty tz qx qy qz qw\n",
    ],
)
def test_tum(above, table, as_text, save, assert_same_skill):
    text = above + as_text("", table + np.eye(8)[0] * UNIX, " ")
    assert_same_skill(load_demos(save(text, "take.tum")))


@pytest.mark.parametrize("name", ["O_T_EE{}", "field.O_T_EE{}", "/state/o_t_ee[{}]", "O_T_EE_{}"])
@pytest.mark.parametrize("layout", ["column-major", "row-major"])
def test_franka_matrix(name, layout, table, matrices, as_text, save, assert_same_skill):
    names = [name.replace("EE", "EE" + kind).replace("ee", "ee" + kind) for kind in ("_d", "")]
    header = ",".join(["time", *(name.format(index) for name in names for index in range(16))])
    flat = (matrices.transpose(0, 2, 1) if layout == "column-major" else matrices).reshape(-1, 16)
    demos = load_demos(save(as_text(header, np.hstack([table[:, :1], flat[::-1], flat]))))
    assert_same_skill(demos)
    assert layout in " ".join(demos[0].notes)


def test_own_csv_with_a_second_pose(table, as_text, save, assert_is_recording):
    header = OWN + "," + ",".join(f"measured_{name}" for name in OWN.split(",")[1:])
    path = save(as_text(header, np.hstack([table, table[::-1, 1:]])))
    with pytest.warns(SdsrmWarning, match="'measured'"):
        assert_is_recording(load_demos(path)[0])
    assert_is_recording(load_demos(path, topic="x")[0])
    assert load_demos(path, topic="measured")[0].positions[0, 0] == table[-1, 1]


def test_stamps_out_of_order_are_left_for_cleaning(table, as_text, save):
    rows = table[[0, 1, 1, 3, 2, *range(4, 101)]]
    np.testing.assert_allclose(load_demos(save(as_text(OWN, rows)))[0].times, rows[:, 0])


@pytest.mark.parametrize("delimiter", [",", " "])
def test_a_long_file_is_the_same_read_quickly_or_carefully(delimiter, as_text, save, refusal):
    times = np.arange(3 * BLOCK_ROWS) / 1000
    rows = [[t, 0.3, t / 7, 0.4, 1, 0, 0, 0, "base", "note"] for t in times.tolist()]
    lines = as_text(OWN + ",base_frame,note", rows, delimiter).splitlines(keepends=True)
    for place, line in ((1, ""), (1, "# careful\n"), (700, "\n"), (700, "# careful\n")):
        (demo,) = load_demos(save("".join([*lines[:place], line, *lines[place:]])))
        np.testing.assert_array_equal(demo.positions[:, 1], times / 7)
        assert demo.base_frame == "base"
    for old, new, cause in (
        ("0.3", "nan", "line 701"),
        ("note", f"note{delimiter}more", "line 701: has 11 cells"),
        ("base", "world", "frame changes"),
    ):
        changed = [*lines[:700], lines[700].replace(old, new, 1), *lines[701:]]
        assert cause in refusal(save("".join(changed)))
