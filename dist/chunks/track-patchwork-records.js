import {
  defineRecord
} from "./github-bot.js";

// src/track/patchwork/records.ts
import * as z from "../vendor/zod.js";
var text = z.string().optional();
var checkSchema = z.object({
  id: z.number(),
  name: z.string(),
  state: z.string(),
  url: text,
  description: text
});
var foundSchema = z.object({
  id: z.number(),
  url: text,
  state: z.string(),
  archived: z.boolean(),
  delegate: text,
  check: z.string(),
  series: z.object({ id: z.number(), url: text }).optional(),
  checks: z.array(checkSchema)
});
var patchworkRecordSchema = z.object({
  /** The Patchwork site and project that were searched. */
  site: z.string(),
  project: z.string(),
  version: z.number(),
  /** The Message-ID of the version's first mail. A resend does not change it. */
  firstMessageId: z.string(),
  /** The patches that were last sent, in order. `found` is absent if Patchwork lacks the patch. */
  patches: z.array(
    z.object({ messageId: z.string(), subject: z.string(), found: foundSchema.optional() })
  ),
  /** The problems of this version that the author was told about. See `PROBLEMS`. */
  told: z.array(z.string()).optional(),
  /** The hash of the Patchwork section of the status comment, as it was last written. */
  shown: text
});
var patchworkKey = (url) => defineRecord(`gitgitgadget:patchwork:${url}`, patchworkRecordSchema);

// src/track/patchwork/summary.ts
var PROBLEMS = ["rejected", "changes-requested", "fail"];
var CHECK_RESULTS = ["fail", "warning", "pending", "success"];
function summarize({ patches }) {
  const found = patches.flatMap((patch) => patch.found ?? []);
  const [first] = found;
  if (!first) return void 0;
  const states = found.map(({ state }) => state);
  const results = found.flatMap(({ checks }) => checks.map(({ state }) => state));
  return {
    // A state that needs the author comes first. A series is accepted only if all its patches are.
    state: PROBLEMS.find((problem) => states.includes(problem)) ?? states.find((state) => state !== "accepted" && state !== "new") ?? (states.includes("new") ? "new" : first.state),
    check: CHECK_RESULTS.find((result) => results.includes(result)),
    url: patches.length > 1 ? first.series?.url ?? first.url : first.url
  };
}
var SETTLED_STATES = ["accepted", "superseded", "not-applicable"];
function hasProblem(patch, problem) {
  if (!patch) return false;
  if (problem !== "fail") return patch.state === problem;
  return !SETTLED_STATES.includes(patch.state) && patch.checks.some(({ state }) => state === "fail");
}
var problemsOf = ({ patches }) => PROBLEMS.filter((problem) => patches.some(({ found }) => hasProblem(found, problem)));

export {
  PROBLEMS,
  CHECK_RESULTS,
  summarize,
  hasProblem,
  problemsOf,
  patchworkKey
};
