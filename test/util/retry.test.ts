import { beforeEach, expect, test, vi } from "vitest";
import { retry } from "../../src/util/retry.ts";

const { delays } = vi.hoisted(() => ({ delays: [] }));
vi.mock("node:timers/promises", () => ({ setTimeout: async (delay) => void delays.push(delay) }));
beforeEach(() => void delays.splice(0));

const options = { attempts: 3, shouldRetry: () => true, delay: (attempt) => attempt * 100 };
const failing = () => vi.fn((attempt) => Promise.reject(new Error(`attempt ${attempt}`)));

test("returns the first success", async () => {
  expect(await retry(failing().mockRejectedValueOnce(1).mockResolvedValueOnce("ok"), options)).toBe(
    "ok",
  );
  expect(delays).toEqual([100]);
});

test("throws the last error, and does not wait after it", async () => {
  await expect(retry(failing(), options)).rejects.toThrow("attempt 3");
  expect(delays).toEqual([100, 200]);
});

test("throws a permanent error at once", async () => {
  const shouldRetry = () => false;
  await expect(retry(failing(), { ...options, shouldRetry })).rejects.toThrow("attempt 1");
});

test("recovers the result of the last attempt", async () => {
  const action = failing();
  const recover = async () => (action.mock.calls.length === 3 ? "found" : undefined);
  expect(await retry(action, { ...options, recover })).toBe("found");
});

test("does not repeat an action whose result cannot be checked", async () => {
  const action = failing();
  const recover = () => Promise.reject(new Error("cannot check"));
  await expect(retry(action, { ...options, recover })).rejects.toThrow("cannot check");
  expect(action).toHaveBeenCalledOnce();
});
