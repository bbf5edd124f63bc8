import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { type CommitInfo, GitDirectory } from "./directory.ts";

/**
 * A checkout that writes its commits to a bare repository's object store, and moves none of its
 * refs.
 */
export class WorkTree {
  readonly git: GitDirectory;

  constructor(
    path: string,
    private readonly store: GitDirectory,
  ) {
    this.git = GitDirectory.create(path, store.clock, { bare: false });
    const objects = this.git.objects;
    rmSync(objects, { recursive: true });
    symlinkSync(store.objects, objects, "junction");
    symlinkSync(join(store.path, "shallow"), join(path, ".git/shallow"));
  }

  /** Checks out `base`, runs a git command that makes commits, and returns them, oldest first. */
  commitWith(base: string, args: string[], input?: Buffer): CommitInfo[] {
    const start = this.store.tip(base);
    rmSync(join(this.git.path, ".git/rebase-apply"), { recursive: true, force: true });
    this.git.run(["checkout", "--quiet", "--force", "--detach", start]);
    this.git.run(args, input);
    return this.git.log("--reverse", "--first-parent", `${start}..HEAD`);
  }
}
