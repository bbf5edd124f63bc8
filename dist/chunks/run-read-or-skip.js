import {
  InvalidRecordError
} from "./github-bot.js";

// src/run/read-or-skip.ts
async function readOrSkip({ state, report }, key) {
  try {
    return await state.get(key);
  } catch (error) {
    if (!(error instanceof InvalidRecordError)) throw error;
    report.warn(error.message);
    return void 0;
  }
}

export {
  readOrSkip
};
