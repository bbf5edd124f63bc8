import {
  bullets,
  code,
  paragraphs
} from "./github-bot.js";
import {
  isAddress,
  parseMailboxes
} from "./mail-address.js";
import {
  truncate
} from "./util-text.js";
import {
  UserError
} from "./util-errors.js";

// src/maintainers/messages.ts
var MAX_WARNINGS = 10;
var NEXT_STEP = "A maintainer needs to fix the file on the base branch, or the `maintainers.file` setting. To send without it, end the description with `Skip-Maintainers: all`.";
var place = ({ file, number }) => `${code(file)}, line ${number}`;
var quoted = ({ value }) => code(truncate(value, 200));
var missingFile = (pattern, branch) => `I cannot tell who gets the patches, because ${code(branch)} has no file ${code(pattern)}. ${NEXT_STEP}`;
var noEntries = (pattern) => `I cannot tell who gets the patches, because ${code(pattern)} has no entry that I can read, from line 1 to its end. An entry needs an \`M:\`, \`R:\` or \`L:\` line with an address, as in Linux's MAINTAINERS, or an \`N:\` line with an address, as in Buildroot's DEVELOPERS. ${NEXT_STEP}`;
var brokenLine = (line, problem) => `I cannot tell who gets the patches, because of an error in ${place(line)}: ${quoted(line)} ${problem}. ${NEXT_STEP}`;
var conflictMarker = "is left over from a merge conflict";
var notNameOrFile = "is not an `N:` line, an `F:` line or a comment";
var fileWithoutName = "has no `N:` line above it";
var nameWithoutGap = "needs an empty line above it";
var nameWithoutAddress = "has no mail address";
var filesTooLarge = (limit) => `I cannot tell who gets the patches, because the maintainers' files add up to more than ${limit / 2 ** 20} MiB. ${NEXT_STEP}`;
var notFetched = (file, branch) => `This clone has not fetched ${code(file)} of ${code(branch)}. Check that branch out once, then try again.`;
var allSkipped = "No one was added from the maintainers' file, because of `Skip-Maintainers: all`.";
var unusablePattern = (line, reason) => `${place(line)}: I skipped the pattern ${quoted(line)}, because I cannot use it: ${code(reason)}.`;
var slowPattern = (line) => `${place(line)}: I skipped the pattern ${quoted(line)}, because it ran too long.`;
var noAddress = (line) => `${place(line)}: I skipped ${quoted(line)}, because I cannot read a mail address in it.`;
var nobodyToSkip = (address) => `\`Skip-Maintainers:\` names ${code(address)}, but the maintainers' file does not give that address for these patches.`;
function maintainersNotes(skipped, warnings) {
  const shown = warnings.slice(0, MAX_WARNINGS);
  if (warnings.length > shown.length) shown.push(`And ${warnings.length - shown.length} more.`);
  return paragraphs(
    skipped.length > 0 && `Not added from the maintainers' file, because of \`Skip-Maintainers:\`: ${skipped.map(code).join(", ")}.`,
    shown.length > 0 && "Warnings about the recipients:",
    bullets(shown)
  );
}

// src/maintainers/parse.ts
var TAGGED = /^([A-Z]):(.*)/s;
var CONFLICT_MARKER = /^<{7} /;
function parseLine(file, text, index) {
  const [, tag = "", value = text] = TAGGED.exec(text) ?? [];
  return { file, number: index + 1, tag, value: value.trim() };
}
var brokenLineError = (line, problem) => new UserError(brokenLine(line, problem));
function mailboxesOn({ tag, value }) {
  if (tag === "L") {
    const [word = ""] = value.split(/\s/, 1);
    if (isAddress(word)) return [{ name: "", address: word }];
  }
  return parseMailboxes(value).mailboxes;
}
function parseSections(lines) {
  const sections = [[]];
  for (const line of lines) {
    if (line.tag) sections.at(-1)?.push(line);
    else if (line.value && !line.value.startsWith("#")) sections.push([]);
  }
  return sections.filter(({ length }) => length).map((own) => ({ format: "linux", lines: own }));
}
function parseDevelopers(lines) {
  const developers = [];
  let current;
  for (const line of lines) {
    if (line.tag === "N") {
      if (current) throw brokenLineError(line, nameWithoutGap);
      if (!mailboxesOn(line).length) throw brokenLineError(line, nameWithoutAddress);
      current = [line];
      developers.push({ format: "buildroot", lines: current });
    } else if (line.tag === "F") {
      if (!current) throw brokenLineError(line, fileWithoutName);
      current.push(line);
    } else if (!line.tag && !line.value) {
      current = void 0;
    } else if (line.tag || !line.value.startsWith("#")) {
      const value = line.tag ? `${line.tag}: ${line.value}` : line.value;
      throw brokenLineError({ ...line, value }, notNameOrFile);
    }
  }
  return developers;
}
function parseMaintainersFile(file, text) {
  const texts = text.split("\n");
  const lines = texts.map((one, index) => parseLine(file, one, index));
  const marker = lines.find(({ tag, value }) => !tag && CONFLICT_MARKER.test(value));
  if (marker) throw brokenLineError(marker, conflictMarker);
  const countAddresses = (tags) => lines.filter(({ tag, value }) => tag && tags.includes(tag) && /\w@\w/.test(value)).length;
  if (countAddresses("N") <= countAddresses("MRL")) return parseSections(lines);
  return parseDevelopers(texts.map((one, index) => parseLine(file, one.trim(), index)));
}
var recipientLines = ({ format, lines }) => lines.filter(
  ({ tag, value }) => format === "buildroot" ? tag === "N" : tag === "M" || tag === "R" || tag === "L" && !/\s.*subscribers-only/.test(value)
);
var hasRecipient = (entry) => recipientLines(entry).some((line) => mailboxesOn(line).length > 0);

export {
  missingFile,
  noEntries,
  filesTooLarge,
  notFetched,
  allSkipped,
  unusablePattern,
  slowPattern,
  noAddress,
  nobodyToSkip,
  maintainersNotes,
  mailboxesOn,
  parseMaintainersFile,
  recipientLines,
  hasRecipient
};
