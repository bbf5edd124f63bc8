import type { LintConfig } from "../../config/lint.ts";
import {
  explanationOf,
  hasUrl,
  joinMessage,
  type MessageLine,
  type ParsedCommitMessage,
  textsOf,
} from "../message.ts";
import * as messages from "../messages.ts";
import type { RuleProblem, Rule } from "../rule.ts";
import { isWiderThan, rewrap } from "../wrap.ts";

export const blankSecondLine: Rule = {
  name: "blank-second-line",
  check({ subject, body }) {
    if (!body[0]?.text) return undefined;
    return {
      text: messages.blankSecondLine,
      fix: () => joinMessage(subject, ["", ...textsOf(body)]),
    };
  },
};

/** Reports `lines` as wider than `limit`, with a fix that rewraps them. */
function tooWide(
  { subject, body }: ParsedCommitMessage,
  lines: readonly MessageLine[],
  limit: number,
  config: LintConfig,
): RuleProblem | undefined {
  if (!lines.length) return undefined;
  const width = Math.min(config["wrap-columns"], config["max-columns"]);
  return {
    text: messages.longLines(lines, limit, width),
    fix: () => joinMessage(subject, rewrap(body, limit, width)),
  };
}

/** Finds lines over the hard limit, `max-columns`. */
export const longLine: Rule = {
  name: "long-line",
  check(patch, config) {
    const limit = config["max-columns"];
    const lines = patch.body.filter((line) => isWiderThan(line, limit));
    return tooWide(patch, lines, limit, config);
  },
};

/** Finds lines over the preferred width, `wrap-columns`, unless `longLine` reports them. */
export const wideLine: Rule = {
  name: "wide-line",
  check(patch, config) {
    const limit = config["wrap-columns"];
    const alreadyReported = (line: MessageLine) =>
      config["long-line"] !== "off" && isWiderThan(line, config["max-columns"]);
    const lines = patch.body.filter((line) => isWiderThan(line, limit) && !alreadyReported(line));
    return tooWide(patch, lines, limit, config);
  },
};

export const linkOnlyBody: Rule = {
  name: "link-only-body",
  check(patch) {
    const words = explanationOf(patch.body).join(" ").split(/\s+/);
    const isFiller = (word: string) => /^((see|cf)[.:]?|\[\d+\]:?|[-*.]?)$/i.test(word);
    const onlyLinks = words.some(hasUrl) && words.every((word) => hasUrl(word) || isFiller(word));
    return onlyLinks ? { text: messages.linkOnlyBody } : undefined;
  },
};

export const noExplanation: Rule = {
  name: "no-explanation",
  check: (patch) =>
    explanationOf(patch.body).length ? undefined : { text: messages.noExplanation },
};
