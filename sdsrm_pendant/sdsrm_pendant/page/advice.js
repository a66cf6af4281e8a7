// What a newcomer should do next, as a sentence and the button that goes with it.

const LOSSES = {
  connecting: "",
  lost: "Stop does not work from here now. A run that this page began stops by itself.",
  refused: "Open the whole address that the pendant printed. It is new at each start.",
};

export function advise(state) {
  const { view, skill, kind } = state;
  const guide = view.simulated ? "Drag the blue ball to lead the tool" : "Lead the arm by hand";
  if (state.loss) return [LOSSES[state.loss]];
  if (kind === "silent") return ["Start the arm or its simulator, and check the namespace."];
  if (kind === "fault") return [view.fault + (view.recoverable ? "\nRecover does the same." : "")];
  if (kind === "recording") return [`${guide} through the motion. Then press Finish.`, "finish"];
  if (kind === "moving") return [state.isSteerable ? "Drag the green goal, and the arm follows." : ""];
  if (kind === "free") return [`${guide} to where the motion begins. Then press Record.`, "record"];
  if (!view.skills) return ["The trainer does not answer yet."];
  if (!skill?.trained && !skill?.recordings.length) {
    return ["Press Record, and show the arm a motion.", "record"];
  }
  if (skill.recordings.length && (!skill.trained || skill.outdated)) {
    return ["Press Train. You can add more recordings of the same motion later.", "train"];
  }
  if (state.unfinished) {
    const { step } = state.unfinished;
    return [`The ${step ? `job stopped in its step "${step}"` : "skill stopped on its way"}. Run can go on.`, "run"];
  }
  if (state.plan?.refusal) return ["The arm cannot do that. Move the goal, or start elsewhere."];
  if (state.plan?.duration === 0) return ["The tool is at the goal. Press Go to start.", "go-to-start"];
  if (!state.isNear(skill.start) && !state.plan) {
    return ["Press Go to start, to run or record it again. The tool goes slowly and straight.", "go-to-start"];
  }
  if (!state.plan) return ["Press Preview to see what the arm will do. Nothing moves.", "preview"];
  return ["Press Run. You can drag the green goal, before or during the run.", "run"];
}
