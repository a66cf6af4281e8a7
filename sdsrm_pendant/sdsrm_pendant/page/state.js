// What the page knows: the pendant's view, and what the person has chosen.

const NEAR = 0.03; // m
const COLORS = ["#ff8fb1", "#b79cff", "#5ce1e6", "#ff9d5c", "#c8e86b", "#7fa8ff", "#f57ff0"];
const ASIDE_COLOR = "#7d8b9b";

export class State {
  view = {};
  /** "connecting", "lost" or "refused". Null while connected. */
  loss = "connecting";
  name = null;
  /** True while the name is being typed, which may pass through that of a skill. */
  isNaming = false;
  description = null;
  /** The file of the recording that the person points at. */
  marked = null;
  /** The goals that were moved, by step. A skill's one step is "". */
  moved = new Map();
  chosenStep = null;
  plan = null;
  /** Where the handle has pulled the free arm. */
  pulledTo = null;
  asksToOpen = false;

  choose(name) {
    Object.assign(this, { name, description: null, marked: null });
    this.forgetRun();
    this.recallGoals();
  }

  /** A run that goes on must have the goals that it had, even if another page moved them. */
  recallGoals() {
    if (this.unfinished) this.moved = new Map(Object.entries(this.unfinished.goals));
  }

  forgetRun() {
    Object.assign(this, { moved: new Map(), chosenStep: null, plan: null });
  }

  get kind() {
    return this.loss ? "lost" : this.view.status.kind;
  }

  get isFree() {
    return this.kind === "free" || this.kind === "recording";
  }

  /** Whether the arm can be given something to do. */
  get isIdle() {
    return this.kind === "holding" || this.kind === "free";
  }

  get skill() {
    return this.view.skills?.find((skill) => skill.name === this.name);
  }

  get isJob() {
    return this.skill?.steps.length > 0;
  }

  /** Whether the chosen skill runs, and takes new goals. */
  get isSteerable() {
    return Boolean(this.view.run?.steerable) && this.view.run.skill === this.name;
  }

  /** The run of the chosen skill or job that can go on, or null. */
  get unfinished() {
    const run = this.view.unfinished;
    return run?.name === this.name && Boolean(run.step) === this.isJob ? run : null;
  }

  get goals() {
    const taught = this.skill?.trained ? this.skill.goals : [];
    return taught.map(({ step, pose }) => ({ step, pose: this.moved.get(step) ?? pose }));
  }

  /** The one that has the handle. */
  get goal() {
    return this.goals.find(({ step }) => step === this.chosenStep) ?? this.goals[0];
  }

  get recordings() {
    const { recordings = [], set_aside: aside = [] } = this.skill ?? {};
    return [...recordings, ...aside].sort().map((file, number) => {
      const isAside = aside.includes(file);
      return { file, isAside, color: isAside ? ASIDE_COLOR : COLORS[number % COLORS.length] };
    });
  }

  isNear(pose) {
    const tool = this.view.arm?.pose;
    return Boolean(tool) && Math.hypot(...[0, 1, 2].map((i) => tool[i] - pose[i])) < NEAR;
  }
}
