import { asLines, GitOutputTooLargeError } from "../git/git.ts";
import type { Series } from "../series/series.ts";
import { LIMITS } from "../util/limits.ts";
import { parseMessage } from "./message.ts";
import type { LintPatch } from "./rule.ts";

/** Returns the white space errors that each commit adds, as `path:line`, by commit ID. */
async function whitespaceErrors({ git, commits }: Series): Promise<Map<string, string[]>> {
  const places = new Map(commits.map(({ id }): [string, string[]] => [id, []]));
  const options = { input: asLines(places.keys()), maxBytes: LIMITS.seriesBytes };
  const args = ["diff-tree", "--stdin", "-r", "--root", "--find-renames", "--check"];
  // The exit code is ignored, because it only says whether errors were found. If the output is over
  // the limit, the series is too large to send anyway, so no errors are reported.
  const { stdout } = await git.attempt(args, options).catch((error: unknown) => {
    if (error instanceof GitOutputTooLargeError) return { stdout: "" };
    throw error;
  });
  let current: string[] | undefined;
  for (const line of stdout.toString().split("\n")) {
    // git prints each commit's ID on a line of its own, followed by that commit's errors.
    current = places.get(line) ?? current;
    const place = /^([^+].*?:\d+): (trailing|space before|new blank|indent|tab in)/.exec(line)?.[1];
    if (place) current?.push(place);
  }
  return places;
}

/**
 * Collects what the rules need to know about each commit. Finding white space errors runs git, so
 * it is only done if `withWhitespace` is set.
 */
export async function readPatches(series: Series, withWhitespace: boolean): Promise<LintPatch[]> {
  const whitespace = withWhitespace ? await whitespaceErrors(series) : undefined;
  return series.commits.map((commit) => ({
    ...parseMessage(commit.message),
    commit,
    paths: (series.changes.get(commit.id) ?? []).map(({ path }) => path),
    whitespace: whitespace?.get(commit.id) ?? [],
  }));
}
