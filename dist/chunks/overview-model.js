import {
  defineRecord
} from "./github-bot.js";

// src/overview/records.ts
import * as z from "../vendor/zod.js";
var overviewKey = defineRecord(
  "gitgitgadget:overview",
  z.object({ issue: z.number().optional() })
);

// src/overview/model.ts
var PARTIES = ["maintainer", "reviewers", "author", "moderator", "bot"];

export {
  PARTIES,
  overviewKey
};
