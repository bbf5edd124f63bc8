// The parsed maintainers' files, and what is matched against them.
import type { Mailbox } from "../mail/address.ts";

/** A line such as `F: drivers/net/`, with its place in the file. */
export interface FileLine {
  file: string;
  number: number;
  /** The letter before the colon, or "" if the line has another form. */
  tag: string;
  value: string;
}

/** A section of MAINTAINERS, or one developer in DEVELOPERS. */
export interface MaintainersEntry {
  format: "linux" | "buildroot";
  /** The tagged lines, in the file's order. */
  lines: FileLine[];
}

/** The parts of a patch that decide who gets it. */
export interface PatchFacts {
  /** The changed paths. A renamed file has both of its paths here. */
  paths: readonly string[];
  /** The mail's `From:` and `Subject:` lines, and the rest of the commit message. */
  message: string;
  /** The diffstat, then the diff. */
  diff: string;
}

export type PathKind = "file" | "folder";

/** What the maintainers' files and the base branch say. */
export interface MaintainersData {
  entries: readonly MaintainersEntry[];
  /** The files and folders of the base branch. Only those beside a changed path are needed. */
  tree: ReadonlyMap<string, PathKind>;
  /** The maintainers that a changed file names itself, by path. */
  namedInFile: ReadonlyMap<string, Mailbox[]>;
}

export interface MatchInput {
  patches: readonly PatchFacts[];
  /** The paths of all patches, each once. */
  paths: readonly string[];
  /** Tells what a path is in the base branch or in the series. Undefined if it is in neither. */
  kindOf: (path: string) => PathKind | undefined;
  mostSpecificOnly: boolean;
}
