import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import type { IncomingMessage } from "node:http";
import { join } from "node:path";
import {
  type GitRequest,
  type GitService,
  readGitRequest,
  serveGit,
} from "../plumbing/smart-http.ts";
import type { Answer, Prepared } from "../http.ts";
import type { Exchange } from "../traffic.ts";
import type { ServedForge } from "./call.ts";
import type { Token } from "./model.ts";
import type { Repository } from "./repository.ts";

const CONFIG = {
  "uploadpack.allowFilter": true,
  "uploadpackfilter.tree.maxDepth": "0",
  "uploadpack.allowAnySHA1InWant": true,
  "receive.hideRefs": "refs/pull/",
  "receive.autogc": false,
  "core.alternateRefsPrefixes": "refs/none/",
};

/**
 * A git hook that refuses the refs in $REFUSED_REFS and, with $GUARD_WORKFLOWS, new workflow files.
 */
const UPDATE_HOOK = String.raw`#!/bin/sh
set -f
for pattern in $REFUSED_REFS; do
  case "$1" in $pattern) echo "error: $REFUSAL" >&2; exit 1;; esac
done
test -n "$GUARD_WORKFLOWS" || exit 0
git ls-tree -r "$3" .github/workflows/ 2>/dev/null | while read -r mode type blob path; do
  git for-each-ref --format="%(refname):$path" refs/heads/ | git cat-file --batch-check |
    grep -q "^$blob" && continue
  printf 'refusing to allow a GitHub App to create or update workflow \140%s\140 without \140workflows\140 permission\n' "$path" >&2
  exit 1
done
`;

const ASK_FOR_LOGIN: Answer = {
  status: 401,
  headers: { "www-authenticate": 'Basic realm="GitHub"', "content-type": "text/plain" },
  body: "Invalid username or token.\n",
};

/** Reads a git request over HTTP, and returns how to log it and how to answer it. */
export async function prepareGit(
  forge: ServedForge,
  request: IncomingMessage,
  url: URL,
): Promise<Prepared> {
  const git = await readGitRequest(request, url);
  const refs = git?.refs ?? [];
  return {
    exchange: { service: "git", write: refs.length > 0, refs },
    perform: (exchange) => (git ? answer(forge, git, exchange) : refuse(404, "Not Found")),
  };
}

function answer(forge: ServedForge, git: GitRequest, exchange: Exchange): Answer | Promise<Answer> {
  const token = forge.findToken(exchange.token);
  const repository = forge.findRepository(git.repository);
  if (exchange.token !== undefined && !token) return ASK_FOR_LOGIN;
  if (!repository) return token ? refuse(404, "Repository not found.") : ASK_FOR_LOGIN;
  if (git.program === "upload-pack") {
    return serveGit(git, { path: repository.git.path, config: CONFIG }, exchange);
  }
  if (!token) return ASK_FOR_LOGIN;
  if (!token.repositories.includes(repository.name)) {
    return refuse(403, `Permission to ${repository.name}.git denied to ${token.user.login}.`);
  }
  return serveGit(git, receiver(repository, token), exchange);
}

function refuse(status: number, message: string): Answer {
  return { status, headers: { "content-type": "text/plain" }, body: `${message}\n` };
}

/** Returns how to run receive-pack, with the hook if the repository refuses some pushes. */
function receiver(repository: Repository, token: Token): GitService {
  const { path } = repository.git;
  const guarded = repository.guardsWorkflows && !token.workflows;
  if (!guarded && repository.refusedRefs.length === 0) return { path, config: CONFIG };

  const hooks = join(repository.forge.folder, "hooks");
  if (!existsSync(hooks)) {
    mkdirSync(hooks, { recursive: true });
    writeFileSync(join(hooks, "update"), UPDATE_HOOK, { mode: 0o755 });
  }
  const env = {
    REFUSED_REFS: repository.refusedRefs.join(" "),
    REFUSAL: repository.refusal,
    GUARD_WORKFLOWS: guarded ? "yes" : "",
  };
  return { path, config: { ...CONFIG, "core.hooksPath": hooks }, env };
}
