import {
  ExpectedError,
  messageOf
} from "./util-errors.js";

// src/util/report.ts
var Report = class {
  /** `mask` tells the runner about a secret, so that it masks it in the whole log. */
  constructor(print = () => void 0, mask) {
    this.mask = mask;
    this.#print = print;
  }
  mask;
  entries = [];
  outputs = {};
  /** Markdown that the run's summary shows below the messages. */
  sections = [];
  #secrets = /* @__PURE__ */ new Set();
  #print;
  get failed() {
    return this.entries.some(({ level }) => level === "failure");
  }
  /** Registers a secret, which is replaced by `***` in all later messages. */
  hide(secret) {
    if (secret) this.#secrets.add(secret);
  }
  /** Works like `hide`, for a secret that the runner does not know, such as a new access token. */
  hideEverywhere(secret) {
    if (!this.#secrets.has(secret)) this.mask?.(secret);
    this.hide(secret);
  }
  /** Prints a message to the log, without adding it to the summary. */
  progress(text) {
    this.#print({ level: "info", text: this.#redact(text) });
  }
  add(level, text) {
    const entry = { level, text: this.#redact(text) };
    this.entries.push(entry);
    this.#print(entry);
  }
  addSection(markdown) {
    this.sections.push(this.#redact(markdown));
  }
  info(text) {
    this.add("info", text);
  }
  warn(text) {
    this.add("warning", text);
  }
  /**
   * Reports an error and marks the run as failed, but does not stop it. Logs the stack of an
   * unexpected error.
   */
  fail(error, subject) {
    this.add("failure", `${subject ? `${subject}: ` : ""}${this.explain(error)}`);
    if (error instanceof Error && !(error instanceof ExpectedError))
      this.progress(error.stack ?? "");
  }
  /** Returns an error's message with secrets masked, so that it is safe to publish. */
  explain(error) {
    return this.#redact(messageOf(error));
  }
  output(name, value) {
    this.outputs[name] = value;
  }
  /** Increases a numeric output. */
  count(name, by = 1) {
    this.output(name, Number(this.outputs[name] ?? 0) + by);
  }
  #redact(text) {
    return [...this.#secrets].reduce((rest, secret) => rest.replaceAll(secret, "***"), text);
  }
};

export {
  Report
};
