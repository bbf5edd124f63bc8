// Reads the maintainer's regular report on all topics, which looks like this:
//
//   [Cooking]
//
//   * ab/some-topic (2026-03-01) 1 commit
//     (merged to 'next' on 2026-03-02 at 1a2b3c4d5e)
//    + area: a subject
//
//    What the topic does.
//
//    Will merge to 'master'.
//    source: <id@example.org>
import { createHash } from "node:crypto";
import { messageIdFromUrl } from "../../archive/links.ts";
import { LIMITS } from "../../util/limits.ts";
import { oneLine } from "../../util/text.ts";

export interface Topic {
  name: string;
  /** The section's title without its brackets. Empty if the report has no sections. */
  section: string;
  date?: string;
  /** The topic's commits, newest first. The mark says which branch contains the commit. */
  commits: { mark: string; subject: string }[];
  description: string;
  /** What is to happen next, with its `cf.` lines. Empty if the maintainer does not say. */
  verdict: string;
  /** The Message-IDs that the topic was made from. */
  sources: string[];
  /** The whole entry as it is written in the mail. */
  text: string;
  /** A hash of the entry, to detect news. It ignores dates, commit IDs and line breaks. */
  digest: string;
}

const SECTION = /^\[([^[\]]+)\]$/;
const HEADING = /^\* ([^\s()]+)(?: +\((\d{4}-\d\d-\d\d)\))?(?: +\d+ commits?\.?)?$/;
const COMMIT = /^ ?([-+.?*]) (\S.*)$/;
const SOURCE = /^ *source(?:s?:| (?=<))/i;
const WORDS_A_SOURCE_LINE = 20;
const REFERENCE = /^ *cf\. /;
/** The words with which a verdict usually starts. They distinguish it from a description. */
const VERDICT =
  /^(?:Will|Expect\w*|Need\w*|Waiting|Awaiting|Ready|Stalled|On hold|Kicked|Ejected|Retracted|Superseded|Discarded|Under discussion|What's the status|Comments\?|cf\.)(?!\w)/;

/**
 * Separates the `source:` lines from the rest. They name mails by ID or link, and may be wrapped.
 */
function takeSources(lines: readonly string[]): { sources: string[]; rest: string[] } {
  const sources: string[] = [];
  const rest: string[] = [];
  let inSource = false;
  for (const line of lines) {
    inSource = SOURCE.test(line) || (inSource && /^ *<[^\s<>]+>$/.test(line));
    if (!inSource) {
      rest.push(line);
      continue;
    }
    const words = line.replace(SOURCE, "").split(/[\s<>,]+/, WORDS_A_SOURCE_LINE);
    const ids = words.map((word) => messageIdFromUrl(word) ?? word);
    sources.push(...ids.filter((id) => id.includes("@")));
  }
  return { sources, rest };
}

/**
 * Splits an entry's prose into description and verdict. The verdict starts at the first paragraph
 * with a typical wording. If there is none, it is the last of two or more paragraphs.
 */
function readProse(lines: readonly string[]): Pick<Topic, "description" | "verdict"> {
  const paragraphs = lines
    .map((line) => line.replace(/^ /, ""))
    .join("\n")
    .split(/\n{2,}/)
    .map((paragraph) => paragraph.trim())
    .filter(Boolean);
  const verdictIndex = paragraphs.findIndex(
    (text, index) => (index > 0 || paragraphs.length === 1) && VERDICT.test(text),
  );
  const start = verdictIndex < 0 ? Math.max(paragraphs.length - 1, 1) : verdictIndex;
  const description = paragraphs.slice(0, start).join("\n\n").split("\n");
  const references = description.filter((line) => REFERENCE.test(line));
  return {
    description: description.filter((line) => !REFERENCE.test(line)).join("\n"),
    verdict: [...paragraphs.slice(start), references.join("\n")].filter(Boolean).join("\n\n"),
  };
}

/** Parses one entry: its heading, its list of commits and its prose. */
function readTopic(section: string, [heading = "", ...all]: readonly string[]): Topic {
  const lines = all.filter((line) => !line.startsWith(">"));
  const [, name = "", date] = HEADING.exec(heading) ?? [];
  const listEnd = lines.findIndex((line) => !COMMIT.test(line) && !/^ *\(/.test(line));
  const list = listEnd < 0 ? lines : lines.slice(0, listEnd);
  const commits = list.flatMap((line) => {
    const [, mark, subject = ""] = COMMIT.exec(line) ?? [];
    return mark ? [{ mark, subject }] : [];
  });
  const { sources, rest } = takeSources(lines.slice(list.length));
  const news = [name, section, JSON.stringify(commits), rest.join(" "), ...sources].map(oneLine);
  return {
    name,
    section,
    date,
    commits,
    ...readProse(rest),
    sources,
    text: [heading, ...all].join("\n").trimEnd(),
    digest: createHash("sha256").update(news.join("\n")).digest("hex").slice(0, 16),
  };
}

/** Parses the topics of a status mail. Quoted lines are ignored, so a reply to it has no topics. */
export function parseStatusMail(body: string): Topic[] {
  const entries: { section: string; lines: string[] }[] = [];
  let section = "";
  let entryLines: string[] | undefined;
  for (const raw of body.split("\n", LIMITS.incomingMailLines)) {
    const line = raw.replaceAll("\u00a0", " ").trimEnd();
    const title = SECTION.exec(line)?.[1];
    if (HEADING.test(line)) {
      entryLines = [line];
      entries.push({ section, lines: entryLines });
    } else if (title ?? /^(?:-{2,}$|={3,}$)/.test(line)) {
      section = title ?? section;
      entryLines = undefined;
    } else {
      entryLines?.push(line);
    }
  }
  return entries.map((entry) => readTopic(entry.section, entry.lines));
}
