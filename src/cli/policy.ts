import { matchesName } from "../config/routes.ts";
import type { PolicyRule } from "../github/admin.ts";

/** Returns the rules of GitHub's Actions policies that apply to the workflow file at `path`. */
export const rulesFor = (rules: readonly PolicyRule[], path: string): PolicyRule[] =>
  rules.filter(
    ({ include, exclude }) =>
      (!include.length || include.includes("~ALL") || matchesName(include, path)) &&
      !matchesName(exclude, path),
  );
