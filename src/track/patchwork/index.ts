// The entry points of the Patchwork step. They load its code only if `patchwork` is configured.
import type { Context } from "../../run/context.ts";
import type { TrackedPull } from "../scan.ts";

export async function showPatchwork(context: Context, open: readonly TrackedPull[]): Promise<void> {
  if (!context.config.patchwork) return;
  const { updateFromPatchwork } = await import("./step.ts");
  await updateFromPatchwork(context, open);
}

/** Describes in Markdown what Patchwork showed for a pull request at the last `update-prs` run. */
export async function patchworkSection(context: Context, url: string): Promise<string | undefined> {
  if (!context.config.patchwork) return undefined;
  const { storedSection } = await import("./step.ts");
  return storedSection(context, url);
}
