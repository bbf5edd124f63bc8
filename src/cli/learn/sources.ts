// Opens a project's main branch for learning: in a checkout, or on a server without a clone.
import { existsSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Git } from "../../git/git.ts";
import { isObjectId, readObjects } from "../../git/objects.ts";
import { fetchMissing } from "../../git/transfer.ts";
import type { Workspace } from "../../git/workspace.ts";
import type { Services } from "../../run/context.ts";
import { decodeFile } from "../../util/text.ts";
import { listBranches, remoteOf } from "../connect.ts";
import { packageRoot } from "../package.ts";
import { Checkout } from "../preview/checkout.ts";
import { fetchRecentPatches, readRecentPatches } from "./history.ts";
import type { ProjectSource } from "./project.ts";

/** Reads the files of a commit. `download` fetches an object that is not here yet. */
function filesOf(git: Git, commit: string, download?: (id: string) => Promise<void>) {
  const ids = new Map<string, string>();
  return {
    async listFiles() {
      const header = await git.text(["cat-file", "commit", commit]);
      const tree = /^tree (\w+)/.exec(header)?.[1] ?? "";
      await download?.(tree);
      const listing = await git.text(["ls-tree", "-r", "-z", tree]);
      for (const [, id = "", path = ""] of listing.matchAll(/100\d+ blob (\w+)\t([^\0]+)/g)) {
        ids.set(path, id);
      }
      return [...ids.keys()];
    },
    async readFile(path: string) {
      const id = ids.get(path);
      if (!id) return undefined;
      await download?.(id);
      const blob = (await readObjects(git, [id])).get(id);
      return blob && decodeFile(blob.data);
    },
  };
}

/** Opens a branch of `owner/name` or of a git URL. Returns undefined if it has no such branch. */
export async function openRemoteProject(
  services: Services,
  repository: string,
  branch: string,
): Promise<ProjectSource | undefined> {
  const heads = await listBranches(services, repository);
  const tip = heads.get(branch);
  if (!tip) return undefined;
  const remote = remoteOf(services, repository);
  const git = await services.workspace.repository("learn");
  return {
    name: `${branch} in ${repository}`,
    git,
    branches: [...heads.keys()],
    readPatches: () => fetchRecentPatches(git, remote, tip),
    ...filesOf(git, tip, (id) => fetchMissing(git, remote, [id])),
  };
}

const nearestExisting = (path: string): string =>
  existsSync(path) ? path : nearestExisting(dirname(path));

/**
 * Returns the checkout that holds `dir`, or else the current one. A repository with no commits is
 * passed over, and so is GitGitGadget's own clone, in which the command is often run.
 */
export async function findCheckout(dir: string): Promise<Checkout | undefined> {
  for (const folder of [nearestExisting(resolve(dir)), process.cwd()]) {
    const checkout = new Checkout(folder);
    // This also fails if git is not installed, which init and doctor do not require.
    const commit = await checkout.output("rev-list", "--max-count=1", "--all").catch(() => "");
    if (!commit || !isObjectId(commit)) continue;
    const top = await checkout.output("rev-parse", "--show-toplevel");
    if (!top || realpathSync(top) !== realpathSync(packageRoot())) return checkout;
  }
  return undefined;
}

/** Opens a branch of a checkout: the local one, else a remote's, else whatever is checked out. */
export async function openLocalProject(
  workspace: Workspace,
  checkout: Checkout,
  branch: string | undefined,
): Promise<ProjectSource | undefined> {
  const places = branch ? [`refs/heads/${branch}`, `refs/remotes/*/${branch}`] : [];
  const [name = "HEAD"] = branch ? await checkout.refs(places) : [];
  const tip = await checkout.commit(name);
  if (!tip) return undefined;
  const git = await checkout.temporaryRepository(workspace);
  return {
    name: `${name} in ${checkout.dir}`,
    git,
    isCheckout: true,
    branches: await checkout.branches(),
    readPatches: () => readRecentPatches(git, tip),
    ...filesOf(git, tip),
  };
}
