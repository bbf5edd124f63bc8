import {
  matchesName
} from "./part-ITH5LZLN.js";

// src/cli/policy.ts
var rulesFor = (rules, path) => rules.filter(
  ({ include, exclude }) => (!include.length || include.includes("~ALL") || matchesName(include, path)) && !matchesName(exclude, path)
);

export {
  rulesFor
};
