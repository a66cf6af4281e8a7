import pytest

from sdsrm_core import SdsrmWarning, load_demos, train

HALFWAY = "0.45 0 0.35 1 0 0 0"


@pytest.mark.parametrize("command", ["rollout", "simulate"])
@pytest.mark.parametrize(
    ("start", "place"), [(HALFWAY, "at 50% of the path"), ("0.5 0.1 0.3 1 0 0 0", "at the goal")]
)
def test_a_resumed_run_says_where_it_began(
    sdsrm, skill, read_table, tmp_path, command, start, place
):
    outcome = sdsrm(command, skill, "--start", start, "-o", tmp_path / "a.csv")
    assert (outcome.status, outcome.messages) == (0, [])
    assert f"The start is {place}" in outcome.out
    assert read_table(tmp_path / "a.csv")("progress")[0] > 0.49


def test_no_resume_begins_at_the_beginning(sdsrm, skill, read_table, tmp_path):
    outcome = sdsrm("rollout", skill, "--start", HALFWAY, "--no-resume", "-o", tmp_path / "a.csv")
    assert outcome.status == 0 and "resumes" not in outcome.out
    assert read_table(tmp_path / "a.csv")("progress")[1] < 0.01


def test_a_departure_below_all_that_was_shown_is_reported(sdsrm, skill, tmp_path):
    outcome = sdsrm("rollout", skill, "--start", "0.4 -0.2 0.1 1 0 0 0", "-o", tmp_path / "a.csv")
    assert "mm lower than its start, its goal and all that was shown" in outcome.messages[0]


def test_different_ways_are_reported_in_a_run(sdsrm, record, tmp_path):
    def arc(side):
        return record(lambda way: 0.3 + way * [0, 0.3, 0] + way * (1 - way) * [0.3 * side, 0, 0])

    with pytest.warns(SdsrmWarning):
        train([arc(1), arc(-1)]).save(tmp_path / "a.skill")
    outcome = sdsrm("rollout", tmp_path / "a.skill", "-o", tmp_path / "a.csv")
    assert outcome.status == 0 and "take different ways" in outcome.messages[0]


def test_simulate_refuses_a_skill_too_stiff_for_the_controller(sdsrm, write_reach, tmp_path):
    demos = load_demos(write_reach(tmp_path / "a.csv"))
    with pytest.warns(SdsrmWarning):
        train(demos, max_angular_stiffness=250).save(tmp_path / "a.skill")
    status, _, messages = sdsrm("simulate", tmp_path / "a.skill")
    assert status == 2 and "max_angular_stiffness, 200" in messages[0]
