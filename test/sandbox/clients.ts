import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { Sandbox } from "../../sandbox/sandbox.ts";

/** Calls `GET /user`, or with no leading slash, a route of the mirror: `GET pulls/1`. */
export async function api(sandbox: Sandbox, line: string, input?: object, headers = {}) {
  const [method, path] = line.split(" ");
  const url = path.startsWith("/")
    ? sandbox.forge.apiUrl + path
    : `${sandbox.mirror.apiUrl}/${path}`;
  const response = await fetch(url, {
    method,
    headers: { authorization: `token ${sandbox.token.value}`, ...headers },
    body: input && JSON.stringify(input),
  });
  const text = await response.text();
  const isJson = response.headers.get("content-type")?.includes("json");
  return {
    status: response.status,
    headers: response.headers,
    body: isJson ? JSON.parse(text) : text,
  };
}

/** Runs git in a bare repository of the test's own, and gives its output or its complaint. */
export function gitClient(sandbox: Sandbox, token?: string) {
  const login = ["-c", `http.extraHeader=Authorization: basic ${btoa(`x-access-token:${token}`)}`];
  const { path } = sandbox.forge.addRepository(`client/${sandbox.forge.nextId()}`).git;
  const options = { cwd: path, env: { ...process.env, GIT_TERMINAL_PROMPT: "0" } };
  return (...args: string[]): Promise<string> =>
    promisify(execFile)("git", [...(token ? login : []), ...args], options).then(
      ({ stdout }) => stdout.trim(),
      ({ stderr }) => `failed: ${stderr}`,
    );
}
