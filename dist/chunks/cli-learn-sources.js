import {
  Checkout,
  fetchRecentPatches,
  readRecentPatches
} from "./cli-learn-messages.js";
import {
  listBranches,
  remoteOf
} from "./cli-connect.js";
import {
  fetchMissing
} from "./git-transfer.js";
import {
  isObjectId,
  readObjects
} from "./git-objects.js";
import {
  packageRoot
} from "./cli-package.js";
import {
  decodeFile
} from "./util-text.js";

// src/cli/learn/sources.ts
import { existsSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
function filesOf(git, commit, download) {
  const ids = /* @__PURE__ */ new Map();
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
    async readFile(path) {
      const id = ids.get(path);
      if (!id) return void 0;
      await download?.(id);
      const blob = (await readObjects(git, [id])).get(id);
      return blob && decodeFile(blob.data);
    }
  };
}
async function openRemoteProject(services, repository, branch) {
  const heads = await listBranches(services, repository);
  const tip = heads.get(branch);
  if (!tip) return void 0;
  const remote = remoteOf(services, repository);
  const git = await services.workspace.repository("learn");
  return {
    name: `${branch} in ${repository}`,
    git,
    branches: [...heads.keys()],
    readPatches: () => fetchRecentPatches(git, remote, tip),
    ...filesOf(git, tip, (id) => fetchMissing(git, remote, [id]))
  };
}
var nearestExisting = (path) => existsSync(path) ? path : nearestExisting(dirname(path));
async function findCheckout(dir) {
  for (const folder of [nearestExisting(resolve(dir)), process.cwd()]) {
    const checkout = new Checkout(folder);
    const commit = await checkout.output("rev-list", "--max-count=1", "--all").catch(() => "");
    if (!commit || !isObjectId(commit)) continue;
    const top = await checkout.output("rev-parse", "--show-toplevel");
    if (!top || realpathSync(top) !== realpathSync(packageRoot())) return checkout;
  }
  return void 0;
}
async function openLocalProject(workspace, checkout, branch) {
  const places = branch ? [`refs/heads/${branch}`, `refs/remotes/*/${branch}`] : [];
  const [name = "HEAD"] = branch ? await checkout.refs(places) : [];
  const tip = await checkout.commit(name);
  if (!tip) return void 0;
  const git = await checkout.temporaryRepository(workspace);
  return {
    name: `${name} in ${checkout.dir}`,
    git,
    isCheckout: true,
    branches: await checkout.branches(),
    readPatches: () => readRecentPatches(git, tip),
    ...filesOf(git, tip)
  };
}

export {
  openRemoteProject,
  findCheckout,
  openLocalProject
};
