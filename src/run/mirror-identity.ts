import { ignoreStatus, type Repo } from "../github/client.ts";
import type { MirrorIdentity } from "../state/mirror-names.ts";
import type { Settings } from "./settings.ts";

const REPOSITORY = "GET /repos/{owner}/{repo}";

/** Tells the state which repository it is in. Asks GitHub for the ID only if the run lacks it. */
export const identityOfMirror = (settings: Settings, mirror: Repo): MirrorIdentity => ({
  name: mirror.name,
  id: async () => (settings.repositoryId ??= Number((await mirror.get(REPOSITORY)).id)),
  async idOf(name) {
    const found = await ignoreStatus([403, 404, 451], mirror.sibling(name).get(REPOSITORY));
    return found && Number(found.id);
  },
});
