// Shows a report on a runner, where both the log and the summary give meaning to some text.
import { error, info, warning } from "@actions/core";
import { clip, code, fence, paragraphs } from "../util/markdown.ts";
import type { ReportEntry, Level, Report } from "../util/report.ts";

/** A runner refuses a summary over 1 MiB, and a character takes up to three bytes. */
const SUMMARY_LENGTH = 300_000;

/** A runner obeys a line that starts with `::`, and `##[` anywhere in one. */
export const defuse = (text: string): string =>
  text
    .replace(/[^\P{Cc}\n\t]/gu, " ")
    .replaceAll("##[", "## [")
    .split("\n")
    .map((line) => (line.trimStart().startsWith("::") ? `| ${line}` : line))
    .join("\n");

export function printEntry({ level, text }: ReportEntry): void {
  const print = { info, effect: info, warning, failure: error }[level];
  print(defuse(text));
}

export function summarize(title: string, report: Report): string {
  const section = (heading: string, ...levels: Level[]) => {
    const texts = report.entries.filter((e) => levels.includes(e.level)).map((e) => e.text);
    return texts.length > 0 && `### ${heading}\n\n${fence(texts.join("\n"))}`;
  };
  const outputs = Object.entries(report.outputs).filter(([, value]) => value !== "");
  const summary = paragraphs(
    `## GitGitGadget: ${title}`,
    outputs.map(([name, value]) => `- ${name}: ${code(String(value))}`).join("\n"),
    section("Failures", "failure"),
    section("Warnings", "warning"),
    section("What happened", "info", "effect"),
    !report.entries.length && "Nothing to do.",
  );
  return `${clip(summary, SUMMARY_LENGTH)}\n`;
}
