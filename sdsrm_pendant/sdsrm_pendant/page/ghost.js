// A translucent arm that plays a plan once, and then rests at its end.
import { paint } from "./shapes.js";

// Where the ghost lies on the arm, the offset lets the arm show.
const OFFSET = { polygonOffset: true, polygonOffsetFactor: 2, polygonOffsetUnits: 8 };
const PAINT = Object.assign(paint(0xffd66b, 0.45), { depthWrite: true }, OFFSET);
const MAX_PLAY_TIME = 12; // s

export class Ghost {
  #drawing;
  #arm = null;
  #plan = null;

  constructor(drawing) {
    this.#drawing = drawing;
  }

  get arm() {
    return this.#arm;
  }

  set arm(arm) {
    this.#arm = Object.assign(arm.paintAll(PAINT), { visible: false });
  }

  /** Null hides it. The plan that it already has goes on. */
  play(plan) {
    if (plan === this.#plan || !this.#arm) return;
    this.#plan = plan;
    this.#arm.visible = false;
    this.#drawing.changed();
    if (plan?.joints?.length) this.#advance(plan, performance.now());
  }

  #advance(plan, began) {
    if (plan !== this.#plan) return;
    const duration = 1000 * Math.min(plan.duration, MAX_PLAY_TIME);
    const share = duration ? Math.min((performance.now() - began) / duration, 1) : 1;
    this.#arm.setJoints(plan.joints[Math.round(share * (plan.joints.length - 1))]);
    this.#drawing.changed();
    if (share < 1) setTimeout(() => this.#advance(plan, began), 30);
  }
}
