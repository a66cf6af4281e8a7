"""Two arms in two namespaces."""

from rig import ELSEWHERE, HOME, THERE, skill_between


def test_two_arms_run_different_skills_side_by_side(rig, new_rig):
    other = new_rig()
    other.launch("simulated_arm", "executor")
    skill = skill_between(HOME, ELSEWHERE)
    skill.save(other.skills_dir / "aside.skill")

    # Both stay active after arriving, so they overlap however slow the machine is.
    runs = [
        rig.client.execute("there", keep_following=True),
        other.client.execute("aside", keep_following=True),
    ]
    for run in runs:
        run.wait_until(lambda feedback: feedback.progress == 1 and feedback.position_error < 0.003)
    assert rig.client.pose().distance_to(THERE) < 0.005
    assert other.client.pose().distance_to(skill.goal) < 0.005
    assert not any(run.done for run in runs)
