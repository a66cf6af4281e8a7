# The skill or job that `go_on` would go on with. Latched. All fields are empty if there is none.

string name

# The step that a job ended in. Empty for a skill.
string step

# The goal that each step with a motion had by then. A skill has one, whose step is empty.
StepGoal[] goals
