// The form with the settings of training. It shows the last training's, so a new one keeps them.

import { byId } from "./dom.js";

const fields = () => [...byId("settings").elements].filter((field) => field.name);

export function showSettings(settings = {}) {
  byId("settings").reset();
  for (const field of fields()) if (settings[field.name]) field.value = settings[field.name];
}

/** A number that is left empty is zero, which stands for its default. */
export function readSettings() {
  const value = (field) => (field.type === "number" ? field.valueAsNumber || 0 : field.value);
  return Object.fromEntries(fields().map((field) => [field.name, value(field)]));
}
