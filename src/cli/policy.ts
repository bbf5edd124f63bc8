import { matchesName } from "../config/routes.ts";
import type { EventRule } from "../github/admin.ts";

/** Returns the rules of GitHub's Actions policies that apply to the workflow file at `path`. */
export const rulesFor = (rules: readonly EventRule[], path: string): EventRule[] =>
  rules.filter(
    ({ include, exclude }) =>
      (!include.length || include.includes("~ALL") || matchesName(include, path)) &&
      !matchesName(exclude, path),
  );
