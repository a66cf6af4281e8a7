// The line to the pendant. Nothing is queued: what cannot be sent now must not move the arm later.

const SECRET = encodeURIComponent(location.hash.slice(1));
const RETRY_PERIOD = 1000; // ms

export class Connection {
  #socket = null;
  #answers = new Map();
  #count = 0;
  #watchdog;
  #timeout = 5; // s, until the pendant gives its own
  #onView;
  #onLoss;

  /** `onView` gets what has changed. `onLoss` gets "refused" or "lost". */
  constructor(onView, onLoss) {
    [this.#onView, this.#onLoss] = [onView, onLoss];
    addEventListener("hashchange", () => location.reload());
    // A page that the browser keeps for its Back button would else stay connected.
    addEventListener("pagehide", () => this.#socket && this.#drop());
    this.#open();
  }

  /** Gives the answer, or null after a refusal, which the pendant shows as news. */
  ask(command, fields = {}) {
    if (this.#socket?.readyState !== WebSocket.OPEN) return Promise.resolve(null);
    const id = ++this.#count;
    this.#socket.send(JSON.stringify({ id, command, fields }));
    return new Promise((resolve) => this.#answers.set(id, resolve));
  }

  async fetch(path) {
    const response = await fetch(path, { headers: { Authorization: `Bearer ${SECRET}` } });
    if (!response.ok) throw new Error(`${path}: ${response.status}`, { cause: response.status });
    return response;
  }

  async #open() {
    try {
      await this.fetch("arm/access"); // A WebSocket does not say why it was refused.
    } catch (error) {
      return error.cause === 403 ? this.#onLoss("refused") : this.#drop();
    }
    this.#socket = new WebSocket(`ws://${location.host}/arm/socket`, ["sdsrm", SECRET]);
    this.#socket.onmessage = ({ data }) => this.#hear(JSON.parse(data));
    this.#socket.onclose = () => this.#drop();
    this.#expectMore();
  }

  // A browser takes minutes to notice a line that is cut, and the page would look live meanwhile.
  #expectMore() {
    clearTimeout(this.#watchdog);
    this.#watchdog = setTimeout(() => this.#drop(), 1000 * this.#timeout);
  }

  #hear({ view, timeout, id, answer }) {
    this.#timeout = timeout ?? this.#timeout;
    this.#expectMore();
    if (view) {
      this.#onView(view);
      this.#socket.send("seen");
    } else {
      this.#answers.get(id)?.(answer);
      this.#answers.delete(id);
    }
  }

  #drop() {
    clearTimeout(this.#watchdog);
    if (this.#socket) Object.assign(this.#socket, { onmessage: null, onclose: null }).close();
    this.#socket = null;
    for (const resolve of this.#answers.values()) resolve(null);
    this.#answers.clear();
    this.#onLoss("lost");
    setTimeout(() => this.#open(), RETRY_PERIOD);
  }
}

/** Calls `send` one at a time. Of the values that come meanwhile, only the latest waits. */
export function latestOnly(send) {
  let [waiting, isBusy] = [null, false];
  return async (...values) => {
    waiting = values;
    if (isBusy) return;
    isBusy = true;
    while (waiting) {
      const next = waiting;
      waiting = null;
      await send(...next);
    }
    isBusy = false;
  };
}
