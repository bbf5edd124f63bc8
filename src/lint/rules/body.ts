import type { LintConfig } from "../../config/lint.ts";
import { hasUrl, joinMessage, type MessageLine, type Message, textsOf } from "../message.ts";
import * as messages from "../messages.ts";
import type { RuleProblem, Rule } from "../rule.ts";
import { isOver, rewrap } from "../wrap.ts";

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

function tooWide(
  { subject, body }: Message,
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

export const longLine: Rule = {
  name: "long-line",
  check(patch, config) {
    const limit = config["max-columns"];
    const lines = patch.body.filter((line) => isOver(line, limit));
    return tooWide(patch, lines, limit, config);
  },
};

export const wideLine: Rule = {
  name: "wide-line",
  check(patch, config) {
    const limit = config["wrap-columns"];
    const said = (line: MessageLine) =>
      config["long-line"] !== "off" && isOver(line, config["max-columns"]);
    const lines = patch.body.filter((line) => isOver(line, limit) && !said(line));
    return tooWide(patch, lines, limit, config);
  },
};

const explanationOf = ({ body }: Message) =>
  textsOf(body.filter(({ kind }) => kind !== "blank" && kind !== "trailer"));

export const linkOnlyBody: Rule = {
  name: "link-only-body",
  check(patch) {
    const words = explanationOf(patch).join(" ").split(/\s+/);
    const isFiller = (word: string) => /^((see|cf)[.:]?|\[\d+\]:?|[-*.]?)$/i.test(word);
    const onlyLinks = words.some(hasUrl) && words.every((word) => hasUrl(word) || isFiller(word));
    return onlyLinks ? { text: messages.linkOnlyBody } : undefined;
  },
};

export const noExplanation: Rule = {
  name: "no-explanation",
  check: (patch) => (explanationOf(patch).length ? undefined : { text: messages.noExplanation }),
};
