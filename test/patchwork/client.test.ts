import { expect, test } from "vitest";
import { PatchworkClient, siteUrlOf } from "../../src/patchwork/client.ts";
import { serve } from "../support/http.ts";

const clientOf = async (listener, time?) =>
  new PatchworkClient({ url: await serve(listener), project: "tea" }, time);

test.for([
  "https://example.org/pw/",
  "https://example.org/pw/api/1.3/",
  "https://example.org/pw/project/tea/list/?state=*",
])("finds the site in %s", (url) => {
  expect(siteUrlOf(url)).toBe("https://example.org/pw");
});

test("pages on its own host, and keeps the newest check of each user and name", async () => {
  const check = (id, user, state, target_url) => ({
    id,
    user: { id: user },
    context: "ci",
    state,
    target_url,
  });
  const client = await clientOf(({ url }, response) => {
    const isFirst = !url.includes("page=2&");
    if (isFirst) response.setHeader("link", '<http://proxy.invalid/x?page=2&a=b>; rel="next"');
    const second = [check(3, 1, "success", "javascript:alert(1)")];
    response.end(JSON.stringify(isFirst ? [check(1, 1, "fail"), check(2, 2, "warning")] : second));
  });

  expect(await client.checksOf(7)).toEqual([
    { id: 2, name: "ci", state: "warning" },
    { id: 3, name: "ci", state: "success" },
  ]);
});

test("encodes a Message-ID, and ignores patches with another one", async () => {
  const asked = [];
  const client = await clientOf(({ url }, response) => {
    asked.push(new URL(url, "http://localhost").searchParams.get("msgid"));
    response.end(JSON.stringify([{ id: 1, msgid: "<other@example.org>", state: "new" }]));
  });

  expect(await client.findPatch("a+b&c@example.org")).toBeUndefined();
  expect(asked).toEqual(["a+b&c@example.org"]);
});

test.for([
  ["HTTP status 503", (response) => response.writeHead(503).end()],
  ["unknown format", (response) => response.end("<html>Are you a robot?</html>")],
  ["cannot be reached", (response) => response.destroy()],
  ["did not answer in time", (response) => response.write("["), 100],
])("reports %j", async ([text, answer, time]) => {
  const client = await clientOf((_, response) => answer(response), time);

  await expect(client.findPatch("a@example.org")).rejects.toThrow(text);
});
