import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

type OAuthForm = Partial<Record<string, string>>;
type OAuthAnswer = [status: number, body: unknown, headers?: Record<string, string>];

/** Starts an OAuth server on loopback. `answer` gets each form, and the path that it was sent to. */
export async function startOAuthServer(answer: (form: OAuthForm, path: string) => OAuthAnswer) {
  const forms: OAuthForm[] = [];
  const server = createServer((request, response) => {
    void text(request).then((body) => {
      const form = Object.fromEntries(new URLSearchParams(body));
      forms.push(form);
      const [status, json, headers] = answer(form, request.url ?? "");
      response.writeHead(status, headers).end(JSON.stringify(json));
    });
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, forms, close: () => server.close() };
}
