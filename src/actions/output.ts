// Writes a run's report to the runner's log and step summary. Both interpret certain text, so it is
// escaped first.
import { error, info, warning } from "@actions/core";
import { bullets, clip, code, fence, paragraphs } from "../util/markdown.ts";
import type { ReportEntry, Level, Report } from "../util/report.ts";

/**
 * The step summary's maximum length. The runner refuses over 1 MiB, and a character takes up to
 * three bytes.
 */
const SUMMARY_LENGTH = 300_000;

/**
 * Makes text safe to log. The runner treats a line that starts with `::`, or that contains `##[`,
 * as a workflow command.
 */
export const defuse = (text: string): string =>
  text
    .replace(/[^\P{Cc}\n\t]/gu, " ")
    .replaceAll("##[", "## [")
    .split("\n")
    .map((line) => (line.trimStart().startsWith("::") ? `| ${line}` : line))
    .join("\n");

/** Logs one entry of the report. Warnings and failures also become annotations. */
export function printEntry({ level, text }: ReportEntry): void {
  const print = { info, effect: info, warning, failure: error }[level];
  print(defuse(text));
}

/** Formats the report as Markdown for the step summary, with the failures first. */
export function summarize(title: string, report: Report): string {
  const section = (heading: string, ...levels: Level[]) => {
    const texts = report.entries.filter((e) => levels.includes(e.level)).map((e) => e.text);
    return texts.length > 0 && `### ${heading}\n\n${fence(texts.join("\n"))}`;
  };
  const outputs = Object.entries(report.outputs).filter(([, value]) => value !== "");
  const summary = paragraphs(
    `## GitGitGadget: ${title}`,
    bullets(outputs.map(([name, value]) => `${name}: ${code(String(value))}`)),
    section("Failures", "failure"),
    section("Warnings", "warning"),
    section("What happened", "info", "effect"),
    !report.entries.length && "Nothing to do.",
    ...report.sections,
  );
  return `${clip(summary, SUMMARY_LENGTH)}\n`;
}
