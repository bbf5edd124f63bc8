export const MAINTAINER = { name: "Mia Moreau", email: "mia@example.org" };

export type Content = string | Buffer;

/** A file's content, the same with a mode (`120000`: a link, `160000`: a commit), or its removal. */
export type FileSpec = Content | { content: Content; mode: string } | null;

export interface CommitSpec {
  message: Content;
  /** What differs from the parent. Use a Map for paths that are not UTF-8. */
  files?: Record<string, FileSpec> | Map<Content, FileSpec>;
  /** `Name <address>`. */
  author?: string;
  /** Default: the author. */
  committer?: string;
  /** Unix time of the commit. Default: now. */
  time?: number;
  /** Default: `time`. */
  authorTime?: number;
  /** More parents, for a merge commit. They add nothing to the tree. */
  merge?: string[];
  /** The message's encoding, if it is not UTF-8. */
  encoding?: string;
  /** Start from an empty tree instead of the parent's. */
  clear?: boolean;
}

/** Input for `git fast-import` that writes a chain of commits and prints their IDs. */
export function importStream(
  ref: string,
  parent: string | undefined,
  commits: CommitSpec[],
  now: number,
): Buffer {
  const parts: Content[] = [`reset ${ref}\n`, parent ? `from ${parent}^0\n` : ""];
  commits.forEach((commit, index) => {
    const { author = `${MAINTAINER.name} <${MAINTAINER.email}>`, time = now, files = {} } = commit;
    parts.push(
      `commit ${ref}\nmark :${index + 1}\n`,
      `author ${author} ${commit.authorTime ?? time} +0000\n`,
      `committer ${commit.committer ?? author} ${time} +0000\n`,
      commit.encoding ? `encoding ${commit.encoding}\n` : "",
      ...data(commit.message),
      ...(commit.merge ?? []).map((other) => `merge ${other}\n`),
      commit.clear ? "deleteall\n" : "",
    );
    for (const [path, file] of files instanceof Map ? files : Object.entries(files)) {
      parts.push(...change(quote(path), file));
    }
    parts.push(`\nget-mark :${index + 1}\n`);
  });
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

function change(path: string, file: FileSpec): Content[] {
  if (file === null) return [`D ${path}\n`];
  const { content, mode } =
    typeof file === "string" || Buffer.isBuffer(file) ? { content: file, mode: "100644" } : file;
  if (mode === "160000") return [`M ${mode} ${content.toString()} ${path}\n`];
  return [`M ${mode} inline ${path}\n`, ...data(content)];
}

function data(content: Content): Content[] {
  return [`data ${Buffer.byteLength(content)}\n`, content, "\n"];
}

function quote(path: Content): string {
  const octal = (byte: string) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`;
  const bytes = Buffer.from(path).toString("latin1");
  return `"${bytes.replace(/[^\w./-]/g, octal)}"`;
}
