import { spawn } from "node:child_process";
import type { IncomingMessage } from "node:http";
import { PassThrough, type Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { createGunzip } from "node:zlib";
import type { Answer } from "../http.ts";
import type { Exchange } from "../traffic.ts";
import { gitEnvironment } from "./directory.ts";

/** One request of git's smart HTTP protocol. */
export interface GitRequest {
  /** The path of the repository in the URL, without `.git` and outer slashes. */
  repository: string;
  program: "upload-pack" | "receive-pack";
  /** The opening GET, which asks for capabilities or refs. */
  advertise: boolean;
  version: string;
  /** The refs that a push asks to move. */
  refs: string[];
  body: Readable;
  gzipped: boolean;
}

export interface GitService {
  path: string;
  config: Record<string, string | boolean>;
  env?: Record<string, string>;
}

export async function readGitRequest(
  request: IncomingMessage,
  url: URL,
): Promise<GitRequest | undefined> {
  const [, repository, endpoint] =
    /^\/+(.+?)(?:\.git)?\/+(info\/refs|git-upload-pack|git-receive-pack)$/.exec(url.pathname) ?? [];
  const advertise = endpoint === "info/refs";
  const program = (advertise ? url.searchParams.get("service") : endpoint)?.slice("git-".length);
  if (!repository || (program !== "upload-pack" && program !== "receive-pack")) return undefined;
  return {
    repository,
    program,
    advertise,
    version: String(request.headers["git-protocol"] ?? ""),
    refs: endpoint === "git-receive-pack" ? await peekAtRefs(request) : [],
    body: request,
    gzipped: request.headers["content-encoding"] === "gzip",
  };
}

/** Reads the commands at the start of a push, and puts them back. */
function peekAtRefs(body: Readable): Promise<string[]> {
  return new Promise((resolve, reject) => {
    let head = Buffer.alloc(0);
    body.once("error", reject).on("data", function look(chunk: Buffer) {
      head = Buffer.concat([head, chunk]);
      const lines = packetLines(head);
      if (!lines) return;
      body.off("data", look).pause().unshift(head);
      resolve(lines.flatMap((line) => /^\w+ \w+ ([^\0\n]+)/.exec(line)?.[1] ?? []));
    });
  });
}

/** The lines before the first flush packet, or undefined if that has not come yet. */
function packetLines(bytes: Buffer): string[] | undefined {
  const lines = [];
  for (let at = 0; at + 4 <= bytes.length;) {
    const length = parseInt(bytes.toString("latin1", at, at + 4), 16);
    if (!length) return lines;
    lines.push(bytes.toString("utf8", at + 4, at + length));
    at += length;
  }
  return undefined;
}

/** A cache of protocol version 2's first answer, which depends only on the configuration. */
const capabilities = new Map<string, Buffer>();

/** Answers as `git http-backend` does, by running the program that it would run. */
export async function serveGit(
  request: GitRequest,
  service: GitService,
  exchange: Exchange,
): Promise<Answer> {
  const { program, advertise } = request;
  const type = `application/x-git-${program}-${advertise ? "advertisement" : "result"}`;
  const headers = { "content-type": type, "cache-control": "no-cache" };
  if (advertise) return { status: 200, headers, body: await advertisement(request, service) };

  const child = start(request, service);
  request.body.on("data", (chunk: Buffer) => (exchange.bytesIn += chunk.length));
  request.body.on("error", () => child.stdin.destroy());
  (request.gzipped ? request.body.pipe(createGunzip()) : request.body).pipe(child.stdin);
  // Wait for the push to finish, so that a failure at the moment "after" comes after its effect.
  if (program === "receive-pack") return { status: 200, headers, body: await buffer(child.stdout) };
  // Node discards what a child wrote if nothing is reading by the time that it exits.
  const body = child.stdout.pipe(new PassThrough()).on("close", () => child.stdout.destroy());
  return { status: 200, headers, body };
}

async function advertisement(request: GitRequest, service: GitService): Promise<Buffer> {
  const constant = request.program === "upload-pack" && request.version.includes("version=2");
  const key = JSON.stringify(service.config);
  const known = constant ? capabilities.get(key) : undefined;
  if (known) return known;

  const title = `# service=git-${request.program}\n`;
  const opening = `${(title.length + 4).toString(16).padStart(4, "0")}${title}0000`;
  const body = Buffer.concat([Buffer.from(opening), await buffer(start(request, service).stdout)]);
  if (constant) capabilities.set(key, body);
  return body;
}

function start({ program, advertise, version }: GitRequest, { path, config, env }: GitService) {
  const settings = Object.entries(config).flatMap(([key, value]) => [
    "-c",
    `${key}=${String(value)}`,
  ]);
  const options = ["--stateless-rpc", ...(advertise ? ["--advertise-refs"] : [])];
  const child = spawn("git", [...settings, program, ...options, path], {
    env: { ...gitEnvironment, ...env, GIT_PROTOCOL: version },
    stdio: ["pipe", "pipe", "ignore"],
  });
  child.stdin.on("error", () => child.stdin.destroy());
  return child;
}
