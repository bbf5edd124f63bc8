import type { LintConfig } from "../../config/lint.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import { joinMessage, textsOf } from "../message.ts";
import * as messages from "../messages.ts";
import type { LintPatch, Rule } from "../rule.ts";
import { columns } from "../../util/columns.ts";

/** Proper nouns that start subjects in many projects, and are hardly ever the verb. */
const COMMON_NAMES = new Set(
  `Alpine Android Apache Apple Asciidoc Asciidoctor Azure Bash Bazel Bourne Cargo Chrome Cirrus Clang
  Coccinelle Coverity Cygwin Darwin Debian Docker Dockerfile Doxygen Emacs Fedora Firefox Gentoo
  Gerrit Git Github Gitlab Gmail Google Homebrew Intel Java Javascript Jenkins Kconfig Kerberos Linux
  Lua Mac Makefile Makefiles Markdown Mercurial Meson Microsoft Mozilla Ninja Outlook Perforce Perl
  Python Ruby Rust Solaris Sphinx Subversion Tcl Thunderbird Tk Travis Ubuntu Unicode Unix Valgrind
  Vim Visual Vulkan Watchman Wayland Windows Xcode Zsh
  Arabic Bulgarian Catalan Chinese Czech Dutch English French German Greek Indonesian Irish Italian
  Japanese Korean Latin Portuguese Russian Spanish Swedish Turkish Ukrainian Vietnamese`.split(
    /\s+/,
  ),
);

/** One or more of `area: `, `one, two: ` and `command --option: `. */
export const AREAS = /^([^\s:"]{1,80}((, | -)[^\s:"]{1,80}){0,4}: +){1,5}/;
/** A word whose only capital is its first letter, unlike `HEAD`, `GitHub`, `Win32` or `Foo.pm`. */
const CAPITALIZED = /^(A(?= \p{Ll})|\p{Lu}\p{Ll}{1,80}(?=(['’]t|(-\p{Ll}+){1,4})?[,.]?( |$)))/u;

/** Mail headers and trailers are identifiers too. */
const FIELD = /^(B?[Cc]c|\p{Lu}[\p{Ll}-]{1,40}-by)(?!\p{L})/u;

/** Beyond the lists, a name shows itself in a path, or by its capital in the middle of a sentence. */
function isName(word: string, { body, paths }: LintPatch, config: LintConfig): boolean {
  if (COMMON_NAMES.has(word) || config.names.includes(word)) return true;
  if (paths.some((path) => path.split(/[/.]/).includes(word))) return true;
  const prose = textsOf(body.filter(({ kind }) => kind === "prose")).join(" ");
  return word.length > 1 && new RegExp(`[\\p{Ll},] ${word}(?!\\p{L})`, "u").test(prose);
}

export const capitalAfterArea: Rule = {
  name: "capital-after-area",
  check(patch, config) {
    const { subject, body } = patch;
    const areas = AREAS.exec(subject)?.[0];
    if (!areas) return undefined;
    const free = (area: string) =>
      config["free-case-areas"].some((a) => equalsIgnoringCase(a, area));
    const rest = subject.slice(areas.length);
    const word = CAPITALIZED.exec(rest)?.[0];
    if (!word || FIELD.test(rest) || isName(word, patch, config)) return undefined;
    if (areas.split(/[:,/ ]+/).some(free)) return undefined;
    const lower = word.toLowerCase();
    if (lower === word) return undefined;
    return {
      text: messages.capitalAfterArea(areas + lower),
      fix: () => joinMessage(areas + lower + rest.slice(word.length), textsOf(body)),
    };
  },
};

/** The subject of a revert is git's own wording, so its length is not the author's doing. */
const subjectColumns = (subject: string): number =>
  /^(Revert|Reapply) ".*"$/.test(subject) ? 0 : columns(subject);

export const longSubject: Rule = {
  name: "long-subject",
  check({ subject }, { "max-subject-columns": limit }) {
    const columns = subjectColumns(subject);
    return columns > limit ? { text: messages.longSubject(columns, limit) } : undefined;
  },
};

export const wideSubject: Rule = {
  name: "wide-line",
  check(patch, config) {
    const [columns, limit] = [subjectColumns(patch.subject), config["wrap-columns"]];
    const said = config["long-subject"] !== "off" && longSubject.check(patch, config);
    return columns > limit && !said ? { text: messages.longSubject(columns, limit) } : undefined;
  },
};
