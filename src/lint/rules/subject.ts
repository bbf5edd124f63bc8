import type { LintConfig } from "../../config/lint.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import { explanationOf, joinMessage, textsOf } from "../message.ts";
import * as messages from "../messages.ts";
import type { LintPatch, Rule } from "../rule.ts";
import { columns } from "../../util/columns.ts";

/** Proper nouns that often start a subject and are rarely verbs. They may keep their capital. */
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

/** Matches the areas that start a subject: `area: `, `one, two: ` or `command --option: `. */
export const AREAS = /^([^\s:"]{1,80}((, | -)[^\s:"]{1,80}){0,4}: +){1,5}/;
/**
 * Matches a word whose only capital is its first letter, unlike `HEAD`, `GitHub`, `Win32` or
 * `Foo.pm`.
 */
const CAPITALIZED = /^(A(?= \p{Ll})|\p{Lu}\p{Ll}{1,80}(?=(['’]t|(-\p{Ll}+){1,4})?[,.]?( |$)))/u;

/** Matches names of mail headers and trailers, such as `Cc`. They may keep their capital. */
const HEADER_OR_TRAILER = /^(B?[Cc]c|\p{Lu}[\p{Ll}-]{1,40}-by)(?!\p{L})/u;

/**
 * Whether a capitalized word is a proper noun. It is one if it is in the built-in or configured
 * list of names, is part of a changed path, or is capitalized in the middle of a sentence in the
 * body.
 */
function isName(word: string, { body, paths }: LintPatch, config: LintConfig): boolean {
  if (COMMON_NAMES.has(word) || config.names.includes(word)) return true;
  if (paths.some((path) => path.split(/[/.]/).includes(word))) return true;
  const text = explanationOf(body).join(" ");
  return word.length > 1 && new RegExp(`[\\p{Ll},] ${word}(?!\\p{L})`, "u").test(text);
}

/** Finds a capital letter after the area, as in `parser: Fix a leak`. */
export const capitalAfterArea: Rule = {
  name: "capital-after-area",
  check(patch, config) {
    const { subject, body } = patch;
    const areas = AREAS.exec(subject)?.[0];
    if (!areas) return undefined;
    const allowsAnyCase = (area: string) =>
      config["free-case-areas"].some((a) => equalsIgnoringCase(a, area));
    const rest = subject.slice(areas.length);
    const word = CAPITALIZED.exec(rest)?.[0];
    if (!word || HEADER_OR_TRAILER.test(rest) || isName(word, patch, config)) return undefined;
    if (areas.split(/[:,/ ]+/).some(allowsAnyCase)) return undefined;
    const lower = word.toLowerCase();
    if (lower === word) return undefined;
    return {
      text: messages.capitalAfterArea(areas + lower),
      fix: () => joinMessage(areas + lower + rest.slice(word.length), textsOf(body)),
    };
  },
};

/**
 * Returns the width of a subject. A revert's subject counts as 0, because git wrote it and the
 * author did not choose its length.
 */
const subjectColumns = (subject: string): number =>
  /^(Revert|Reapply) ".*"$/.test(subject) ? 0 : columns(subject);

/** Finds a subject over the hard limit, `max-subject-columns`. */
export const longSubject: Rule = {
  name: "long-subject",
  check({ subject }, { "max-subject-columns": limit }) {
    const columns = subjectColumns(subject);
    return columns > limit ? { text: messages.longSubject(columns, limit) } : undefined;
  },
};

/** Finds a subject over the preferred width, `wrap-columns`, unless `longSubject` reports it. */
export const wideSubject: Rule = {
  name: "wide-line",
  check(patch, config) {
    const columns = subjectColumns(patch.subject);
    const limit = config["wrap-columns"];
    const alreadyReported = config["long-subject"] !== "off" && longSubject.check(patch, config);
    return columns > limit && !alreadyReported
      ? { text: messages.longSubject(columns, limit) }
      : undefined;
  },
};
