import { type Call, Reply, type Routes } from "../call.ts";
import { found } from "../errors.ts";

interface Entry {
  type: "file" | "dir";
  sha: string;
  size: number;
  path: string;
}

function list({ repository }: Call, commit: string, path: string): Entry[] {
  const paths = path ? ["--", path] : [];
  const args = ["--literal-pathspecs", "ls-tree", "-z", "-l", commit, ...paths];
  const output = repository.git.remember(args) ?? repository.git.run(args);
  return [...output.matchAll(/\d+ (\w+) (\w+) +(\S+)\t([^\0]+)\0/g)].map(
    ([, type, sha = "", size, name = ""]) => ({
      type: type === "tree" ? "dir" : "file",
      sha,
      size: Number(size) || 0,
      path: name,
    }),
  );
}

function entryJson({ repository }: Call, entry: Entry) {
  const url = `${repository.apiUrl}/contents/${encodeURIComponent(entry.path)}`;
  return {
    ...entry,
    name: entry.path.slice(entry.path.lastIndexOf("/") + 1),
    ...{ url, git_url: null, html_url: null, download_url: null },
    _links: { self: url, git: null, html: null },
  };
}

export const contentRoutes: Routes = {
  "GET /repos/{owner}/{repo}/contents/{path}": (call) => {
    const { git, defaultBranch } = call.repository;
    const commit = call.commit(call.query("ref") ?? defaultBranch, 404);
    const path = call.param("path").replace(/\/$/, "");
    const entry = path ? found(list(call, commit, path)[0]) : undefined;
    if (entry?.type !== "file") {
      return list(call, commit, path && `${path}/`).map((child) => entryJson(call, child));
    }
    const bytes = git.bytes(["cat-file", "blob", entry.sha]);
    if (/\braw\b/.test(call.request.accept)) {
      return new Reply(200, bytes, { "content-type": "application/vnd.github.raw; charset=utf-8" });
    }
    const content = bytes.toString("base64").replace(/.{1,60}/g, "$&\n");
    return { ...entryJson(call, entry), encoding: "base64", content };
  },
};
