import { assert, jsonValue, property } from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { canonicalJson, defineRecord } from "../../src/state/key.ts";
import { rootKey } from "../../src/state/records.ts";

const item = z.object({ id: z.number() });
const slot = defineRecord(
  "key",
  z.object({ a: z.string().optional(), one: item, all: z.array(item) }),
);

test("sorts keys as text, at every depth", () => {
  expect(canonicalJson({ b: { 9: 1, 10: 2 }, a: [{ y: 1, x: undefined }] })).toBe(
    '{"a":[{"y":1}],"b":{"10":2,"9":1}}',
  );
});

test("writes one line that reads back as the same value", () => {
  assert(
    property(jsonValue(), (value) => {
      expect(JSON.parse(canonicalJson(value))).toEqual(JSON.parse(JSON.stringify(value)));
      expect(canonicalJson(value)).not.toContain("\n");
    }),
  );
});

test("keeps unknown fields at every depth, and removes known ones on request", () => {
  const stored = '{"a":"x","all":[{"id":1,"u":1},{"id":2,"u":2}],"one":{"id":1,"u":3},"z":4}';

  expect(slot.encode({ one: { id: 7 }, all: [{ id: 2 }, { id: 3 }] }, stored)).toBe(
    '{"all":[{"id":2,"u":2},{"id":3}],"one":{"id":7,"u":3},"z":4}\n',
  );
});

test("reads null as absent", () => {
  expect(slot.decode('{"a":null,"all":[],"one":{"id":1}}')).toEqual({ all: [], one: { id: 1 } });
});

test.for([
  ['{"all":[],"one":{"id":"1"}}', "has a wrong value in one.id"],
  ["[]", "is not a JSON object"],
])("says what is wrong with %s", ([text, problem]) => {
  expect(() => slot.decode(text)).toThrow(problem);
});

test("the root record's tables hold only text", () => {
  expect(rootKey.decode('{"openPRs":{"a":"b"}}')).toEqual({ openPRs: { a: "b" } });
  for (const wrong of ['{"a":1}', '["a"]', '"a"']) {
    expect(() => rootKey.decode(`{"openPRs":${wrong}}`)).toThrow("has a wrong value in openPRs");
  }
});
