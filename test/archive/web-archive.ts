// Starts a stand-in for a web archive, and opens its source as a run does.
import { onTestFinished } from "vitest";
import { openSources } from "../../src/archive/kinds.ts";
import { LIST } from "../support/sandbox.ts";

export async function startArchive(sandbox, Kind, setUp = (archive) => archive) {
  const archive = await new Kind(sandbox, LIST.address).listen();
  onTestFinished(() => archive.server.close());
  setUp(archive);
  sandbox.configure({ list: archive.settings });
  return archive;
}

export async function openSource(sandbox, archive) {
  const context = { settings: { tempDir: sandbox.folder } };
  const [source] = await openSources(context, [{ ...LIST, ...archive.settings }]);
  return source;
}
