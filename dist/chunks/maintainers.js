import {
  branchTip
} from "./run-context.js";
import {
  OperationalError
} from "./util-errors.js";

// src/maintainers/index.ts
async function findMaintainers(query) {
  const setting = query.config.maintainers;
  if (!setting) return void 0;
  const { findInMaintainersFiles } = await import("./maintainers-find.lazy.js");
  return findInMaintainersFiles(setting, query);
}
async function findPullMaintainers({ config, report }, { repo, base: { branch } }, query) {
  const base = async () => {
    const commit = await branchTip(repo, branch);
    if (commit) return { branch, commit, remote: repo.remote };
    throw new OperationalError(
      `The base branch ${branch} no longer exists. Change the pull request's base.`
    );
  };
  const found = await findMaintainers({ ...query, config, base });
  for (const warning of found?.warnings ?? []) report.warn(warning);
  return found;
}

export {
  findMaintainers,
  findPullMaintainers
};
