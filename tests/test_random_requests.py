from benchmarks import trials


def test_each_request_arrives_within_every_limit_or_is_refused():
    skills = trials.synthetic_skills()
    outcomes = {seed: trials.faults(trials.draw(skills, seed)) for seed in range(300)}
    assert {seed: faults for seed, faults in outcomes.items() if faults} == {}
    assert 0 < list(outcomes.values()).count(None) < 45
