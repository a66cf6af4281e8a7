import dataclasses

import numpy as np
import pytest
from pick_and_place import HELD, OPEN, PICK, PICK_AND_PLACE, PLACE, START, show

from sdsrm_core import Job, SdsrmError, SdsrmWarning, train_job
from sdsrm_core.job import Wait
from sdsrm_core.job.training import uses_hand

pytestmark = pytest.mark.filterwarnings("error")
STEPS = ["pick", "grasp", "place", "release", "leave"]


def names(job):
    return [step.name for step in job.steps]


def assert_is_pick_and_place(job):
    assert names(job) == STEPS
    for name, place in (("pick", PICK), ("place", PLACE), ("leave", START)):
        assert job.goals[name].position == pytest.approx(place, abs=0.002)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "style",
    [
        {},
        {"noise": 0.001},
        {"width_rate": 2.0},
        {"width_rate": 5.0, "noise": 0.001},
        {"noise": 0.0, "sway": 0.0},
        {"rate": 1000.0, "noise": 0.0005},
        {"rate": 10.0, "width_rate": 10.0},
    ],
)
def test_real_widths_split_where_the_hand_acts(style, seed):
    job = train_job([show(seed=seed, **style)], mass=0.5)
    assert_is_pick_and_place(job)
    assert job.steps[1].width == pytest.approx(HELD, abs=0.0015)
    assert job.steps[3].width == pytest.approx(OPEN, abs=0.0015)


def test_a_flag_gives_grasps_of_any_width():
    demo = show()
    flagged = dataclasses.replace(demo, gripper_width=1.0 * (demo.gripper_width > 0.072))
    job = train_job([flagged], mass=0.0)
    assert_is_pick_and_place(job)
    assert job.steps[1].width is job.steps[3].width is None


def test_wrong_widths_are_no_grasps():
    demo = show()
    widths = demo.gripper_width.copy()
    widths[100:107], widths[600:613] = 0.0, OPEN
    assert_is_pick_and_place(train_job([dataclasses.replace(demo, gripper_width=widths)], mass=0))


def test_the_wait_for_the_hand_is_dropped_even_if_the_tool_drifts():
    patient = [(place, width, 8.0 if t == 1.0 else t) for place, width, t in PICK_AND_PLACE]
    patient = [step if step[1] == OPEN or step[2] < 8 else (*step[:2], 2.0) for step in patient]
    job = train_job([show(patient, sway=0.0015)], mass=0.5)
    durations = [skill.duration for skill in job.skills.values()]
    assert np.all(np.array(durations) < [2.8, 3.0, 2.8])
    pick, place, _ = (skill.demonstrations[0] for skill in job.skills.values())
    assert pick.pose(-1).distance_to(place.pose(0)) < 0.001


def test_each_part_has_its_own_stiffness():
    def swerving(seed):
        demo = show(seed=seed, sway=0.0)
        carrying = np.sin(np.pi * np.clip((demo.positions[:, 1] + 0.2) / 0.4, 0, 1)) ** 2
        swerve = 0.06 * (seed - 1) * carrying * (demo.gripper_width < 0.07)
        return dataclasses.replace(demo, positions=demo.positions + np.outer(swerve, [1, 0, 0]))

    skills = train_job(map(swerving, range(3)), mass=0.5).skills

    def softest(skill):
        motion = skill.start(skill.demonstrations[0].pose(0))
        return min(motion.step(0.02).linear_stiffness[0, 0] for _ in range(150))

    assert softest(skills["place"]) < 0.5 * softest(skills["pick"])


def test_the_odd_recording_is_named():
    forgetful = [
        (place, HELD if i > 2 else OPEN, t) for i, (place, _, t) in enumerate(PICK_AND_PLACE)
    ]
    with pytest.raises(
        SdsrmError, match=r"^take 1: the hand closes, but in the other 2 it closes,"
    ):
        train_job([show(seed=0), show(forgetful, seed=1), show(seed=2)])


def test_an_object_that_slipped_out_is_refused():
    midway = (PICK + PLACE) / 2
    slip = (*PICK_AND_PLACE[:5], (midway, HELD, 1.0), (midway, 0.0, 0.6), (PLACE, 0.0, 1.0))
    with pytest.raises(SdsrmError, match=r"take 0: the hand closes at .* slipped out"):
        train_job([show((*slip, *PICK_AND_PLACE[7:]))])


def test_a_grasp_that_missed_is_named():
    missed = [(place, 0.0 if width == HELD else width, t) for place, width, t in PICK_AND_PLACE]
    with pytest.warns(SdsrmWarning, match="take 2: in 'grasp' the fingers close to 0 mm"):
        job = train_job([show(seed=0), show(seed=1), show(missed, seed=2)], mass=0.5)
    assert job.steps[1].width == pytest.approx(HELD, abs=0.001)


def test_a_slip_of_the_finger_is_left_out():
    fumble = (*PICK_AND_PLACE[:4], (PICK, HELD, 0.5), (PICK, OPEN, 1.0), *PICK_AND_PLACE[2:])
    with pytest.warns(SdsrmWarning, match="take 1: the hand opens and closes"):
        assert_is_pick_and_place(train_job([show(seed=0), show(fumble, seed=1)], mass=0.5))


def test_opening_the_hand_before_the_arm_moves_is_no_step():
    readying = ((START, 0.0, 0.5), (START, OPEN, 1.0), *PICK_AND_PLACE)
    assert_is_pick_and_place(train_job([show(readying), show(seed=1)], mass=0.5))


@pytest.mark.parametrize("width", [0.0, 0.04])
def test_opening_the_hand_on_the_way_to_the_object_is_no_step(width):
    demo = show()
    widths = np.minimum(demo.gripper_width, np.interp(demo.times, [1.0, 1.6], [width, 1.0]))
    assert_is_pick_and_place(train_job([dataclasses.replace(demo, gripper_width=widths)], mass=0))


def test_a_recording_that_begins_with_the_object_in_the_hand_begins_with_its_grasp():
    job = train_job([show(PICK_AND_PLACE[4:])], mass=0.5)
    assert names(job) == STEPS[1:]
    assert (job.steps[0].width, job.steps[0].mass) == (pytest.approx(HELD, abs=0.001), 0.5)


@pytest.mark.parametrize("creep", [0.0012, 0.004, -0.002])
def test_fingers_may_settle_on_the_way(creep):
    demo = show()
    late = (demo.gripper_width < 0.07) * np.clip((demo.positions[:, 1] + 0.05) / 0.1, 0, 1)
    settled = dataclasses.replace(demo, gripper_width=demo.gripper_width - creep * late)
    assert_is_pick_and_place(train_job([settled], mass=0.5))


def test_narrowing_the_fingers_on_the_way_in_is_no_grasp():
    thin = [(place, {HELD: 0.03, OPEN: 0.06}[width], t) for place, width, t in PICK_AND_PLACE]
    with pytest.warns(SdsrmWarning, match="Only the second is a grasp"):
        assert_is_pick_and_place(train_job([show([(START, OPEN, 0.6), *thin])], mass=0.5))


def test_a_long_wait_is_dropped_even_if_the_tool_wanders():
    demo = show((*PICK_AND_PLACE[:4], (PICK, HELD, 20.0), *PICK_AND_PLACE[5:]), sway=0.0)
    swing = np.sin(np.pi * np.clip((demo.times - 5.0) / 2.0, 0, 8))
    wandering = dataclasses.replace(demo, positions=demo.positions + np.outer(swing, [0.012, 0, 0]))
    assert train_job([wandering], mass=0.5).skills["place"].duration < 3.0


def test_a_recording_may_end_with_the_release():
    assert names(train_job([show(PICK_AND_PLACE[:8])], mass=0.5)) == STEPS[:4]
    with pytest.warns(SdsrmWarning, match="take 0: has no step 'leave'"):
        job = train_job([show(PICK_AND_PLACE[:8]), show(seed=1), show(seed=2)], mass=0.5)
    assert_is_pick_and_place(job)


def test_a_second_round_gets_names_of_its_own():
    job = train_job([show((*PICK_AND_PLACE[:9], *PICK_AND_PLACE[1:]))], mass=0.5)
    assert names(job) == [*STEPS[:4], *(f"{name}_2" for name in STEPS[:4]), "leave"]


def test_recordings_without_a_grasp_are_no_job():
    idle = show([(place, OPEN, seconds) for place, _, seconds in PICK_AND_PLACE], noise=0.001)
    blind = dataclasses.replace(idle, gripper_width=None)
    assert not uses_hand([idle, blind]) and uses_hand([idle, show()])
    with pytest.raises(SdsrmError, match="neither closes nor opens"):
        train_job([idle])
    with pytest.raises(SdsrmError, match="take 0: has no gripper width"):
        train_job([blind])


def test_a_missing_mass_is_said():
    with pytest.warns(SdsrmWarning, match="No mass is given"):
        train_job([show()])


def test_training_again_keeps_what_a_person_wrote(job):
    pick, grasp, *rest = job.steps
    edited = Job(
        [dataclasses.replace(pick, name="fetch"), dataclasses.replace(grasp, force=50), *rest]
    )
    again = train_job([show(seed=5)], like=edited)
    assert (again.steps[0].name, again.steps[1].force, again.steps[1].mass) == ("fetch", 50, 0.5)
    assert len(again.skills["fetch"].demonstrations) == 1
    assert train_job([show()], like=edited, mass=0.2).steps[1].mass == 0.2
    assert names(train_job([show()], like=Job([Wait("rest", 1.0), *job.steps]))) == ["rest", *STEPS]
    with pytest.warns(SdsrmWarning, match="other steps"):
        train_job([show()], like=Job(job.steps[:3]), mass=0.2)
