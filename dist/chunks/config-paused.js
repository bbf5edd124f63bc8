import {
  escape
} from "./github-bot.js";

// src/config/paused.ts
function describePause({ paused }) {
  if (!paused) return void 0;
  if (paused === true) return "The maintainers have paused all mail.";
  return `The maintainers have paused all mail: ${escape(paused)}${/[.!?]$/.test(paused) ? "" : "."}`;
}

export {
  describePause
};
