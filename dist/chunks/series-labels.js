import {
  lastVersion
} from "./series-versions.js";
import {
  setLabels
} from "./github-labels.js";
import {
  labelledVersion
} from "./run-context.js";

// src/series/labels.ts
var UNSENT = "unsent changes";
async function setVersionLabels(pull, record) {
  if (!record?.headCommit || labelledVersion(pull.labels) > lastVersion(record)) return;
  const unsent = record.headCommit === pull.head.commit ? [] : [UNSENT];
  const wanted = [`v${lastVersion(record)}`, ...unsent];
  await setLabels(pull, wanted, (label) => label === UNSENT || /^v\d+$/.test(label));
}

export {
  setVersionLabels
};
