// Shows the state in the header and the panel. actions.js says what the buttons do.
import { advise } from "./advice.js";
import { byId, element, listItems, onChange, setText } from "./dom.js";
import { showSettings } from "./settings.js";

export const NEW_SKILL = "/"; // No skill has this name.
const LOSSES = {
  connecting: "Connecting",
  lost: "No connection to the arm",
  refused: "The address lacks the right secret",
};

export class Panel {
  #state;
  #actions;

  constructor(state, actions) {
    [this.#state, this.#actions] = [state, actions];
    byId("dismiss").onclick = () => (byId("news").hidden = true);
  }

  show() {
    const state = this.#state;
    const { view, skill } = state;
    this.#showHeader();
    this.#showButtons();
    this.#showGoal();
    this.#retireNews(state.kind);
    this.#showNews(view.news);
    const skills = view.skills?.map(({ name, steps }) => [name, steps.length]) ?? [];
    this.#showSkills(skills, state.isNaming ? null : skill?.name);
    const recordings = state.recordings.map((each) => ({ ...each, fit: this.#fit(each) }));
    this.#showRecordings(recordings, state.isIdle && !view.training);
    for (const row of byId("recordings").children) {
      row.classList.toggle("marked", row.dataset.file === state.marked);
    }
    this.#showWarnings([skill?.problem, ...(state.description?.warnings ?? [])].filter(Boolean));
    const running = state.isSteerable && view.run.step;
    this.#showSteps(skill?.steps ?? [], state.goals.map(({ step }) => step), state.goal?.step, running);
    setText("training", view.training || trainingWords(skill));
    setText("speed-text", `${byId("speed").value}%`);
    setText("go-on-text", `Go on from ${state.unfinished?.step || "where it stopped"}`);
    this.#showScale(view.speed_scale ?? 1);
    this.#showSettings(skill?.name, JSON.stringify(skill?.settings ?? {}));
  }

  #showHeader() {
    const { view, loss, kind } = this.#state;
    if (document.body.dataset.state !== kind) document.body.dataset.state = kind;
    setText("state", loss ? LOSSES[loss] : view.status.words);
    setText("arm-kind", view.simulated ? "Simulated arm" : "Teach pendant");
    byId("progress").value = (!loss && view.run?.progress) || 0;
  }

  #showButtons() {
    const { view, skill, kind, loss, isIdle, isJob, isFree, isNaming, unfinished, name } = this.#state;
    const canRun = isIdle && skill?.trained && !view.training;
    const canUseHand = view.hand === "ready" && (isIdle || isFree);
    const shown = {
      name: !skill || isNaming,
      record: kind !== "recording",
      finish: kind === "recording",
      discard: kind === "recording",
      free: !isFree,
      hold: kind === "free",
      hand: view.hand,
      question: this.#state.asksToOpen,
      "mass-field": view.hand,
      recover: kind === "fault" && view.recoverable,
      "follow-field": !isJob,
      "go-on-field": unfinished,
      "scale-field": kind === "moving",
      "speed-field": kind !== "moving",
    };
    const enabled = {
      panel: !loss,
      // An open list would keep Space and Escape to itself.
      skills: kind !== "recording" && kind !== "moving",
      name: kind !== "recording",
      record: isIdle && name && !view.training,
      free: isIdle,
      close: canUseHand,
      open: canUseHand,
      train: isIdle && skill?.recordings.length && !view.training,
      "go-to-start": canRun,
      preview: canRun,
      run: canRun,
      speed: canRun,
      follow: canRun,
      "reset-goal": canRun && this.#state.moved.size,
    };
    for (const [id, is] of Object.entries(shown)) byId(id).toggleAttribute("hidden", !is);
    for (const [id, is] of Object.entries(enabled)) byId(id).toggleAttribute("disabled", !is);
    const [hint, next] = advise(this.#state);
    setText("hint", hint);
    for (const button of document.querySelectorAll(".row button")) {
      button.classList.toggle("next", button.id === next);
    }
  }

  #showGoal() {
    const { goal, kind, isSteerable } = this.#state;
    byId("goal").querySelectorAll("input").forEach((input, axis) => {
      input.toggleAttribute("disabled", !goal || !(kind === "holding" || isSteerable));
      const value = goal?.pose[axis].toFixed(3) ?? "";
      if (input !== document.activeElement && input.value !== value) input.value = value;
    });
  }

  /** A job has a fit for each of its skills, of which this is the worst. */
  #fit({ file, isAside }) {
    const { paths, fits } = this.#state.description ?? { paths: {}, fits: [] };
    if (paths[file]?.length === 0) return "unreadable";
    const own = fits.filter(({ source }) => source.split("/").some((part) => part.startsWith(file)));
    if (isAside || !own.length) return "";
    const worst = (key) => Math.max(...own.map((fit) => fit[key]));
    const degrees = (worst("angle") * 180) / Math.PI;
    return `fit ${(1000 * worst("distance")).toFixed(1)} mm, ${degrees.toFixed(1)}°`;
  }

  #showScale(scale) {
    if (!byId("scale").matches(":active")) byId("scale").value = 100 * scale;
    setText("scale-text", `${Math.round(100 * scale)}%`);
    byId("pause").hidden = !scale;
    byId("continue").hidden = Boolean(scale);
  }

  #showSettings = onChange((_name, settings) => showSettings(JSON.parse(settings)));

  // "The arm holds." must not stay on the screen once it does not.
  #retireNews = onChange((kind) => {
    if (kind !== "holding" && !this.#state.view.news?.warnings.length) byId("news").hidden = true;
  });

  #showNews = onChange((news) => {
    byId("news").hidden = !news?.text && !news?.warnings.length;
    if (!news) return;
    byId("news").className = news.tone;
    const warnings = element("ul", { className: "warnings" }, ...listItems(news.warnings));
    byId("news-text").replaceChildren(news.text, warnings);
  });

  #showSkills = onChange((skills, chosen) => {
    const options = skills.map(([name, steps]) => new Option(steps ? `${name} (job)` : name, name));
    byId("skills").replaceChildren(...options, new Option("New, named:", NEW_SKILL));
    byId("skills").value = chosen ?? NEW_SKILL;
  });

  #showRecordings = onChange((recordings, canChange) => {
    const rows = recordings.map(({ file, isAside, color, fit }) => {
      const swatch = element("i", {});
      swatch.style.background = color;
      const onclick = () => this.#actions.setAside(file, isAside);
      const row = element(
        "li",
        { className: isAside ? "aside" : "" },
        swatch,
        element("span", { className: "file" }, file),
        element("span", { className: "fit" }, fit),
        element("button", { className: "small", disabled: !canChange, onclick }, isAside ? "Take back" : "Set aside"),
      );
      row.dataset.file = file;
      row.onpointerenter = () => this.#actions.mark(file);
      // A finger leaves as it lifts, and its mark is to stay.
      row.onpointerleave = (event) => event.pointerType === "mouse" && this.#actions.mark(null);
      return row;
    });
    const list = byId("recordings");
    const top = rows.length > list.children.length ? Number.MAX_SAFE_INTEGER : list.scrollTop;
    list.replaceChildren(...rows);
    list.scrollTop = Math.min(top, list.scrollHeight); // A new recording comes into view.
  });

  #showWarnings = onChange((warnings) => byId("warnings").replaceChildren(...listItems(warnings)));

  #showSteps = onChange((steps, withGoal, chosen, running) => {
    const items = steps.map((step) => {
      const onclick = () => this.#actions.chooseStep(step);
      const disabled = !withGoal.includes(step);
      const button = element("button", { className: "small", disabled, onclick }, step);
      button.setAttribute("aria-pressed", step === chosen);
      return element("li", { className: step === running ? "current" : "" }, button);
    });
    byId("steps").replaceChildren(...items);
  });
}

function trainingWords(skill) {
  if (!skill?.trained) return "Not trained yet.";
  if (skill.outdated) return "The recordings have changed since it was trained.";
  const what = skill.steps.length ? `a job of ${skill.steps.length} steps` : "one motion";
  return `Trained as ${what}. It takes ${skill.duration.toFixed(1)} s as shown.`;
}
