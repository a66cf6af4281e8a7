# The job that RunJob's `go_on` would go on with. Latched. All fields are empty if there is none.

string name

# The step that it ended in.
string step

# The goal that each step with a motion had by then.
StepGoal[] goals
