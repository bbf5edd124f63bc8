import { allLists, findList } from "../../config/routes.ts";
import { type DoctorCheck, error, NO_CONFIG, warning } from "./finding.ts";

/** Checks that Patchwork answers, that it has the project, and that the project is for our list. */
export const checkPatchwork: DoctorCheck = async function* ({ config }) {
  if (!config) return yield NO_CONFIG;
  if (!config.patchwork) return;
  const { PatchworkClient, PatchworkError } = await import("../../patchwork/client.ts");
  const client = new PatchworkClient(config.patchwork);
  try {
    const address = await client.listAddress();
    if (!address || findList(allLists(config), address)) return;
    yield warning(
      `Patchwork's project ${client.project} is for ${address}, which is not a configured list.`,
      "Check `patchwork.project`. If the list has two addresses, there is nothing to do.",
    );
  } catch (cause) {
    if (!(cause instanceof PatchworkError)) throw cause;
    yield error(
      cause.message,
      `Check \`patchwork.url\` and \`patchwork.project\`: ${client.site}/project/${client.project}/list/ must show the project's patches, and the site must run Patchwork 2.2 or later.`,
    );
  }
};
