import type { Call, Routes } from "../call.ts";
import { found } from "../errors.ts";
import { commitJson } from "../json.ts";

function refsJson({ repository }: Call, prefix: string) {
  const format = "--format=%(refname) %(objecttype) %(objectname)";
  return repository.git
    .lines(["for-each-ref", format, prefix.replace(/\/[^/]*$/, "")])
    .filter((line) => line.startsWith(prefix))
    .map((line) => {
      const [ref = "", type = "", sha = ""] = line.split(" ");
      const object = { type, sha, url: `${repository.apiUrl}/git/${type}s/${sha}` };
      return { ref, node_id: ref, url: `${repository.apiUrl}/git/${encodeURI(ref)}`, object };
    });
}

export const refRoutes: Routes = {
  "GET /repos/{owner}/{repo}/git/ref/{ref}": (call) =>
    found(refsJson(call, `refs/${call.param("ref")} `)[0]),

  "GET /repos/{owner}/{repo}/git/matching-refs/{ref}": (call) =>
    refsJson(call, `refs/${call.param("ref")}`),

  "GET /repos/{owner}/{repo}/git/tags/{tag_sha}": (call) => {
    const { git, apiUrl } = call.repository;
    const id = call.param("tag_sha");
    const text = found(git.attempt(["cat-file", "tag", "--end-of-options", id]));
    const head = /^object (.*)\ntype (.*)\ntag (.*)\ntagger (.*) <(.*)> (\d+).*\n*/.exec(text);
    const [{ length }, sha, type, tag, name, email, time] = found(head ?? undefined);
    return {
      ...{ sha: id, node_id: id, url: `${apiUrl}/git/tags/${id}`, tag },
      message: text.slice(length),
      tagger: { name, email, date: new Date(Number(time) * 1000).toISOString() },
      object: { type, sha, url: `${apiUrl}/git/${type}s/${sha}` },
    };
  },

  "GET /repos/{owner}/{repo}/branches": (call) =>
    call.page(refsJson(call, "refs/heads/"), ({ ref, object: { sha, url } }) => ({
      name: ref.slice("refs/heads/".length),
      commit: { sha, url },
      protected: false,
    })),

  "GET /repos/{owner}/{repo}/branches/{branch}": (call) => {
    const { repository } = call;
    const name = call.param("branch");
    const tip = found(repository.git.resolve(`refs/heads/${name}`), "Branch not found");
    const self = `${repository.apiUrl}/branches/${encodeURIComponent(name)}`;
    return {
      name,
      commit: commitJson(repository, found(repository.git.log("-1", tip)[0])),
      _links: { self, html: `${repository.url}/tree/${name}` },
      ...{ protected: false, protection: {}, protection_url: `${self}/protection` },
    };
  },
};
