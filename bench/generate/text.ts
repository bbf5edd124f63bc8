// Made-up people, prose and source code. A few words are common and most are rare, as in real text,
// so that it compresses about as well.
import { Random, times } from "./random.ts";

const syllables = (random: Random, count: number) =>
  times(count, () => "tnsrldcmpfbgvk".charAt(random.between(0, 13, 1.5)))
    .map((consonant) => consonant + "eaoiu".charAt(random.between(0, 4)))
    .join("");

const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

const fixed = new Random(1);
const WORDS = [
  ..."the to a of is in that and we it this for be when not with as but which so".split(" "),
  ...times(3000, () => syllables(fixed, fixed.between(2, 4, 2))),
];

export interface Person {
  login: string;
  name: string;
  email: string;
}

export const PEOPLE: Person[] = times(700, (index) => {
  const [first, last] = [syllables(fixed, 2), syllables(fixed, 3)];
  const login = `${first}${index}`;
  return { login, name: `${capital(first)} ${capital(last)}`, email: `${login}@example.com` };
});

export const identity = ({ name, email }: Person): string => `${name} <${email}>`;

export const somebody = (random: Random): Person => random.pick(PEOPLE, 3);

export const words = (random: Random, count: number, joiner = " "): string =>
  times(count, () => random.pick(WORDS, 4)).join(joiner);

/** Wrapped at 72 columns. */
export function paragraph(random: Random): string {
  const sentences = times(random.between(1, 4), () => words(random, random.between(6, 20)));
  const text = sentences.map((sentence) => `${capital(sentence)}.`).join(" ");
  return text.replace(/(.{1,72})(?: |$)/g, "$1\n");
}

export const prose = (random: Random): string =>
  times(random.between(1, 5, 2), () => paragraph(random)).join("\n");

export const subject = (random: Random): string =>
  `${random.pick(WORDS.slice(20, 200))}: ${words(random, random.between(4, 7))}`;

export function commitMessage(seed: number, signers: string[]): string {
  const random = new Random(seed);
  const signOffs = signers.map((signer) => `Signed-off-by: ${signer}\n`);
  return `${subject(random)}\n\n${prose(random)}\n${signOffs.join("")}`;
}

export function codeLine(random: Random): string {
  const name = () => words(random, random.between(1, 2), "_");
  const call = `${name()}(${name()}, ${name()}->${name()})`;
  return random.pick([`\t${name()} = ${call};`, `\tif (!${call})`, `\t\treturn ${call};`]);
}

/** A file is a list of functions, with blank lines between them. */
export const BETWEEN_FUNCTIONS = "\n\n";

export function sourceFile(seed: number): string[] {
  const random = new Random(seed);
  return times(random.between(2, 70, 3), () => {
    const body = times(random.between(3, 18), () => codeLine(random));
    return [`static int ${words(random, 3, "_")}(void)`, "{", ...body, "}"].join("\n");
  });
}

/** Replaces some lines of one function. The seed alone decides which function that is. */
export function edited(functions: readonly string[], seed: number): string[] {
  const random = new Random(seed);
  const index = random.between(0, functions.length - 1);
  const lines = functions[index]?.split("\n") ?? [];
  const at = random.between(2, lines.length - 2);
  const added = times(random.between(1, 12, 2), () => codeLine(random));
  const removed = lines.length > 30 ? 12 : random.between(0, 6, 2);
  lines.splice(at, Math.min(removed, lines.length - 1 - at), ...added);
  return functions.with(index, lines.join("\n"));
}

/** Laid out like git.git: a wide top level, two wider folders, and many small ones. */
export function filePaths(random: Random, count: number): string[] {
  const folders = ["t", "t", "t", "Documentation", "contrib", "compat"];
  const small = times(
    Math.ceil(count / 25),
    () => `${random.pick(folders)}/${words(random, 2, "-")}/`,
  );
  return times(count, (index) => {
    const share = index / count;
    const name = `${words(random, 2, "-")}${index}`;
    if (share < 0.11) return `${name}.c`;
    if (share < 0.14) return `builtin/${name}.c`;
    if (share < 0.37) return `t/t${String(index).padStart(4, "0")}-${name}.sh`;
    if (share < 0.46) return `Documentation/${name}.adoc`;
    return `${random.pick(small)}${name}.c`;
  });
}
