// What the buttons and the handles do.
import { latestOnly } from "./connection.js";
import { byId, onChange } from "./dom.js";
import { NEW_SKILL } from "./panel.js";
import { readSettings } from "./settings.js";

export class Actions {
  #state;
  #ask;
  #show;
  #previews = 0;
  /** The speed scale that a pause has interrupted. */
  #lastScale = 1;

  /** `show` draws the state anew. */
  constructor(state, connection, show) {
    [this.#state, this.#show] = [state, show];
    this.#ask = (command, fields) => connection.ask(command, fields);
    const clicks = {
      record: () => this.#begin("record", { name: state.name }),
      finish: () => this.#ask("stop"),
      discard: () => this.#ask("discard"),
      free: () => this.#begin("free"),
      hold: () => this.#ask("stop"),
      close: () => this.#ask("close_hand"),
      open: () => this.#openHand(false),
      "let-go": () => this.#openHand(true),
      "keep-closed": () => this.#set({ asksToOpen: false }),
      recover: () => this.#ask("recover"),
      train: () => this.#train(),
      "go-to-start": () => this.#begin("go_to_start", { name: state.name }),
      preview: () => this.#preview(),
      run: () => this.#begin("run", { request: this.#request() }),
      pause: () => this.#scale(0),
      continue: () => this.#scale(this.#lastScale),
      "reset-goal": () => this.#change(() => state.moved.clear()),
    };
    // One button can take another's place, so the second half of a double click is left out.
    for (const [id, act] of Object.entries(clicks)) byId(id).onclick = (click) => click.detail < 2 && act();
    byId("skills").onchange = () => this.#select(byId("skills").value);
    byId("name").oninput = () => this.#choose(byId("name").value.trim(), true);
    byId("speed").oninput = show;
    byId("scale").oninput = () => this.#scale(byId("scale").valueAsNumber / 100);
    byId("speed").onchange = byId("go-on").onchange = () => this.#change(() => {});
    byId("goal").querySelectorAll("input").forEach((input, axis) => {
      input.onchange = () => this.#typeGoal(axis, input.valueAsNumber);
    });
  }

  /** Follow what the pendant has just said. */
  hear(changes) {
    const state = this.#state;
    const { view, kind } = state;
    if (state.name === null && view.skills) state.choose(view.skills[0]?.name ?? byId("name").value);
    if (kind === "recording") state.isNaming = false;
    this.#lastScale = view.speed_scale || this.#lastScale;
    if (changes.unfinished) {
      byId("go-on").checked = true;
      state.recallGoals();
    }
    if (kind !== "holding") this.#dropPlan(); // It began where the arm was.
    if (!state.isIdle && !state.isFree) state.asksToOpen = false;
    if (!state.isFree) state.pulledTo = null;
    if (changes.run?.goal && state.isSteerable && !state.isJob) this.#goalInForce(changes.run.goal);
    if (kind !== "recording") this.#describe(state.skill);
  }

  mark = (file) => this.#set({ marked: file });
  chooseStep = (step) => this.#set({ chosenStep: step });
  setAside = (recording, restore) => this.#ask("set_aside", { name: this.#state.name, recording, restore });

  pull = (pose) => {
    this.#set({ pulledTo: pose });
    this.#pull(pose);
  };

  dragGoal = (pose) => {
    const { goal, isSteerable } = this.#state;
    if (isSteerable) return this.#steer(goal.step, pose);
    this.#state.moved.set(goal.step, pose);
    this.#dropPlan();
    this.#show();
  };

  dropGoal = () => this.#state.kind === "holding" && this.#preview();

  #pull = latestOnly((pose) => this.#ask("pull", { pose }));

  #scale = latestOnly((scale) => this.#ask("set_speed_scale", { scale }));

  #steer = latestOnly(async (step, pose) => {
    if (await this.#ask("steer", { step, pose })) this.#state.moved.set(step, pose);
    this.#show();
  });

  // Another program, such as a camera, may move the goal too.
  #goalInForce = onChange((pose) => {
    if (pose.some((value, i) => Math.abs(value - this.#state.goal?.pose[i]) > 1e-4)) {
      this.#state.moved.set("", pose);
    }
  });

  #describe = onChange(() => this.#readDescription());

  async #readDescription() {
    const { name, skill } = this.#state;
    const description = skill ? await this.#ask("describe", { name }) : null;
    if (name === this.#state.name) this.#set({ description });
  }

  #select(option) {
    if (option !== NEW_SKILL) return this.#choose(option, false);
    const isTaken = (name) => this.#state.view.skills?.some((skill) => skill.name === name);
    const field = byId("name");
    field.value = field.defaultValue;
    for (let number = 2; isTaken(field.value); number++) field.value = `${field.defaultValue}_${number}`;
    this.#choose(field.value, true);
  }

  #choose(name, isNaming) {
    this.#state.choose(name);
    this.#state.isNaming = isNaming;
    this.#dropPlan();
    this.#show();
  }

  // The question is part of the page, because a dialog would lock Stop out.
  async #openHand(isSure) {
    this.#set({ asksToOpen: false });
    this.#set({ asksToOpen: (await this.#ask("open_hand", { is_sure: isSure })) === "ask" });
  }

  async #train() {
    const mass = byId("mass").valueAsNumber || 0;
    const fields = { name: this.#state.name, mass, settings: readSettings() };
    if (!(await this.#ask("train", fields))) return;
    this.#state.forgetRun();
    this.#readDescription();
  }

  // A preview that still waits would take the arm back, or be refused.
  #begin(command, fields) {
    this.#previews++;
    return this.#ask(command, fields);
  }

  #preview() {
    this.#askForPlan(++this.#previews, this.#request());
  }

  // One at a time, so that the news is that of the latest.
  #askForPlan = latestOnly(async (number, request) => {
    if (number !== this.#previews) return;
    const plan = await this.#ask("preview", { request });
    if (number === this.#previews) this.#set({ plan });
  });

  // The goals that are shown are always given, so that none that the executor has kept wins.
  #request() {
    const { name, isJob, goals, unfinished } = this.#state;
    const goesOn = Boolean(unfinished) && byId("go-on").checked;
    return {
      name,
      speed: byId("speed").valueAsNumber / 100,
      goals: Object.fromEntries(goals.map(({ step, pose }) => [step, pose])),
      is_job: isJob,
      go_on: goesOn,
      from_step: goesOn ? unfinished.step : "",
      keep_following: byId("follow").checked,
    };
  }

  #typeGoal(axis, value) {
    if (!Number.isFinite(value)) return;
    this.dragGoal(this.#state.goal.pose.with(axis, value));
    this.dropGoal();
  }

  /** Change the request. A plan that is shown is made anew. */
  #change(change) {
    change();
    if (this.#state.plan) this.#preview();
    this.#show();
  }

  #dropPlan() {
    this.#state.plan = null;
    if (!this.#state.isFree) this.#previews++; // Previewing a free arm first makes it hold.
  }

  #set(fields) {
    Object.assign(this.#state, fields);
    this.#show();
  }
}
