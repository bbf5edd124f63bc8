import { array, assert, constantFrom, pre, property } from "fast-check";
import stringWidth from "string-width";
import { expect, test } from "vitest";
import { markdownToText } from "../../src/description/index.ts";

const words = (count: number) => Array.from({ length: count }, () => "kettle").join(" ");

test.for([
  "Use Vec<T>, <path>..<b>, __init__.py, *argv[], a*b*c,\n~~not~~ and `git add <path>`.",
  "<option> starts a line\n\n<dir>\nand so does this",
  "Call handlers[i](arg) on \\\\server\\share or C:\\Users,\nmatching \\.c$ && a&b; x.",
  "Short lines\nkeep their\nbreaks.",
  "Changes since v1:\n * one\n   more\n * two\n\n1) a\n2) b",
  "- [x] done\n- [ ] open\n  - below",
  "> quoted\n>\n> > deeper\n\nanswer",
  "  A---B---C topic\n /\nD---E---F master",
  "* abc one\n|\\\n| * def two\n|/\n* 123 base",
  `| a | b |\n|---|--:|\n| ${words(14)} | \`x\\|y\` |`,
  `Text.\n\n    if (a &amp;&amp; b)  \n\n\n\t${words(14)} <!-- kept -->`,
  `See [1] and [this][2].\n\n[1] https://example.org/${"x".repeat(80)}\n\n[2]: https://example.org/`,
  `Reported-by: ${words(10)} <jo@example.org>\nFixes: 0123abcd (${words(10)})`,
  `left${" ".repeat(70)}right column`,
  "Title\n-----\n\n---\n\n#include <a.h>",
  "Write <br> or <details> or `<!-- this -->`,\nto <jo@example.org> at <https://example.org>.",
])("leaves as typed: %s", (text) => {
  expect(markdownToText(text.replaceAll("\n", "\r\n"))).toBe(text);
});

test.for([
  ["## Why ##\nBecause.\n### How", "Why\n===\nBecause.\nHow\n~~~"],
  ["a &lt;b&gt; &amp; &copy; &#10; \\*c\\* d\\_e\\\nf", "a <b> & © &#10; *c* d_e\nf"],
  ["[the *docs*](https://example.org/a_b)", "the *docs* <https://example.org/a_b>"],
  ["[https://example.org](https://example.org)", "https://example.org"],
  ["[jo@example.org](mailto:jo@example.org)", "jo@example.org"],
  ["![plot](https://example.org/p.png)", "[image: plot] <https://example.org/p.png>"],
  ['<img width="9" alt="p" src="https://example.org/p" />', "[image: p] <https://example.org/p>"],
  ['See <a href="https://example.org/">this</a>.', "See this <https://example.org/>."],
  ["<!-- one\n\ntwo -->\n\na <!-- b --> c\n\n\n\n[//]: # (d)\n\ne<br>f<br>", "a c\n\ne\nf"],
  ["a:\n```c\n\tx  *y;\n\n\n> z\n```\nb", "a:\n\n\tx  *y;\n\n\n> z\n\nb"],
  ["- a\n  ```\n  x\n  ```\n- b", "- a\n\n  x\n\n- b"],
  ["> ```\n> x\n> ```\n\nb", "> x\n\nb"],
  ["```\nnever closed\n", "never closed"],
  ["<details>\n<summary><b>Log</b></summary>\n\n```\nx\n```\n</details>\n\nb", "Log\n\nx\n\nb"],
  ["<pre>\n* a &lt; b\n</pre>", "* a < b"],
])("converts %s", ([markdown = "", text]) => {
  expect(markdownToText(markdown)).toBe(text);
});

test.for([
  [words(13), `${words(11)}\n${words(2)}`],
  [
    `${words(12)}\n${words(12)}\nend.\nNext.`,
    `${words(11)}\n${words(11)}\n${words(2)} end.\nNext.`,
  ],
  [`${words(20)}\nNext.`, `${words(11)}\n${words(9)}\nNext.`],
  [`${words(12)}\nAcked-by: Jo`, `${words(11)}\nkettle\nAcked-by: Jo`],
  [`> 1. ${words(12)}\n>    end`, `> 1. ${words(10)}\n>    ${words(2)} end`],
  [`[1] ${words(12)}`, `[1] ${words(10)}\n    ${words(2)}`],
  [
    `Changes:\n    * ${words(11)}\n    * two`,
    `Changes:\n    * ${words(10)}\n      kettle\n    * two`,
  ],
  [`Changes:\n\t+ ${words(12)}\n\t+ two`, `Changes:\n\t+ ${words(10)}\n\t  ${words(2)}\n\t+ two`],
  [`Patch 1: ${words(11)}\nPatch 2: two`, `Patch 1: ${words(9)}\n${words(2)}\nPatch 2: two`],
  [`${words(12)}\nv3: two`, `${words(11)}\nkettle\nv3: two`],
  [`${words(12)}\n-Nora`, `${words(11)}\nkettle\n-Nora`],
  [`${words(12)}\nis: so hot`, `${words(11)}\nkettle is: so hot`],
  [`${words(10)} \`git add -p\``, `${words(10)}\n\`git add -p\``],
  [`${words(11)} > 5`, `${words(10)}\nkettle > 5`],
  ["茶".repeat(38) + "。壺", `${"茶".repeat(37)}\n茶。壺`],
])("wraps %s", ([markdown = "", text]) => {
  expect(markdownToText(markdown)).toBe(text);
});

test("prose fits the width and keeps every character, in any container", () => {
  const word = constantFrom("tea", "kettle,", "Größe", "茶壺", "`a b`", "*so*", "Vec<T>", "🍵");
  const line = array(word, { minLength: 1, maxLength: 40, size: "max" }).map((all) =>
    all.join(" "),
  );
  const margin = constantFrom("", "> ", "- ", "> > 1. ");
  assert(
    property(margin, array(line, { minLength: 1, maxLength: 4 }), (start, lines) => {
      const markdown = start + lines.join("\n");
      const text = markdownToText(markdown);
      expect(Math.max(...text.split("\n").map((l) => stringWidth(l)))).toBeLessThanOrEqual(76);
      expect(text.replace(/[\s>]/g, "")).toBe(markdown.replace(/[\s>]/g, ""));
    }),
  );
});

test("no mix of marks loses or reorders a word", () => {
  const marks = [
    ..."\n\n\n  \t>*_`[]()|#=\\<&",
    "- ",
    "1. ",
    "\n\n",
    "    ",
    "---",
    "<br>",
    "\n|-|\n",
  ];
  assert(
    property(array(constantFrom(...marks, "W", "W", "W"), { size: "large" }), (parts) => {
      let count = 0;
      const markdown = parts.map((part) => (part === "W" ? `w${count++}.` : part)).join("");
      // The word after an opening fence names a language, which is dropped.
      pre(!markdown.includes("```"));
      const text = markdownToText(markdown);
      expect(text.match(/w\d+\./g)).toEqual(markdown.match(/w\d+\./g));
      expect(text).not.toContain("\0");
    }),
  );
});
