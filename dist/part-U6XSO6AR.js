import {
  Explained,
  messageOf
} from "./part-RF7WSTNF.js";

// src/util/report.ts
var Report = class {
  entries = [];
  outputs = {};
  #secrets = /* @__PURE__ */ new Set();
  #print;
  constructor(print = () => void 0) {
    this.#print = print;
  }
  get failed() {
    return this.entries.some(({ level }) => level === "failure");
  }
  /** Keeps a secret out of every entry and explanation. */
  hide(secret) {
    if (secret) this.#secrets.add(secret);
  }
  /** Shows in the log alone, not in the summary. */
  progress(text) {
    this.#print({ level: "info", text: this.#redact(text) });
  }
  add(level, text) {
    const entry = { level, text: this.#redact(text) };
    this.entries.push(entry);
    this.#print(entry);
  }
  info(text) {
    this.add("info", text);
  }
  warn(text) {
    this.add("warning", text);
  }
  /** Marks the run as failed, and lets it go on. */
  fail(error, subject) {
    this.add("failure", `${subject ? `${subject}: ` : ""}${this.explain(error)}`);
    if (error instanceof Error && !(error instanceof Explained)) this.progress(error.stack ?? "");
  }
  /** An error's message, safe to publish. */
  explain(error) {
    return this.#redact(messageOf(error));
  }
  output(name, value) {
    this.outputs[name] = value;
  }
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
