// The crash matrix. A scene is played once undisturbed, and then once for each way in which each of
// its effects can go wrong. CI takes a seeded sample, and `npm run test:crashes` takes all.
import { sample, shuffledSubarray } from "fast-check";
import pLimit from "p-limit";
import { test } from "vitest";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { describeExchange, type Exchange } from "../../sandbox/traffic.ts";
import type { Running } from "../../sandbox/workflows.ts";
import { expect, SKIP_TIME, withSandbox } from "../support/sandbox.ts";
import { failureCommentsOf, outcomeOf } from "./outcome.ts";

/** Sets the world up, and gives the function that starts the run under test. */
export type Scene = (sandbox: Sandbox) => Promise<() => Running> | (() => Running);

const FAULTS = ["fails", "starts an outage", "loses its answer", "is the last before a kill"];
const WHOLE = process.env.CRASHES === "all";

interface Case {
  effect: number;
  fault: string;
  /** Whether someone re-runs the job before the schedule does. */
  rerun?: boolean;
  /** Whether the archive shows each mail as soon as the server has accepted it. */
  archived?: boolean;
}

const isEffect = ({ write, service }: Exchange) => write && service !== "cache";
const refusalOf = ({ service }: Exchange) => ({ status: service === "smtp" ? 451 : 502 });

/** Arms a fault. Gives a function that disarms it and returns the exchange that it hit. */
function arm(sandbox: Sandbox, { effect, fault, archived }: Case, running: Running) {
  let passed = 0;
  let hit: Exchange | undefined;
  const disarm = sandbox.traffic.intercept(async (exchange, moment) => {
    if (archived && exchange.service === "smtp" && moment === "after") sandbox.deliver();
    if (moment === "before" && isEffect(exchange) && passed++ === effect) hit = exchange;
    if (fault === "starts an outage" && exchange.service === hit?.service) return refusalOf(hit);
    if (exchange !== hit) return undefined;
    if (fault === "fails") return refusalOf(hit);
    if (moment === "before") return undefined;
    if (fault === "is the last before a kill") {
      running.kill();
      await running;
    }
    return "drop";
  });
  return () => (disarm(), hit);
}

/** Lets scheduled runs go on, each after any lease has expired, until one has nothing to do. */
async function settle(sandbox: Sandbox, action) {
  for (let round = 0; round < 4; round++) {
    sandbox.clock.advance({ minutes: 15 });
    const run = await sandbox.run(action);
    expect(run.code, run.log).toBe(0);
    if (!run.requests.writes.length) return;
  }
  expect.fail("The scheduled runs keep writing.");
}

function play(scene: Scene, trouble?: Case) {
  return withSandbox(async (sandbox) => {
    const start = await scene(sandbox);
    // A run waits for minutes if it cannot save its progress, or if a mail got no answer.
    if (trouble) sandbox.workflows.defaults.nodeArgs = SKIP_TIME;
    const running = start();
    const disarm = trouble && arm(sandbox, trouble, running);
    const run = await running;
    const hit = disarm?.();
    if (trouble) expect(hit, "the effect to disturb").toBeDefined();
    else expect(run.code, run.log).toBe(0);
    if (trouble?.rerun) {
      const again = await run.rerun();
      expect(again.code, again.log).toBe(0);
    }
    await settle(sandbox, run.action);

    const { mails } = sandbox.smtp;
    const outcome = outcomeOf(sandbox);
    // Only a mail whose answer never reached the sender may be repeated, and only if the archive
    // does not show it.
    const isUnknown = hit?.service === "smtp" && /kill|answer/.test(trouble.fault);
    const duplicates = mails.length - outcome.mails.length;
    expect(duplicates, "duplicates").toBeLessThanOrEqual(isUnknown && !trouble.archived ? 1 : 0);
    const failureComments = failureCommentsOf(sandbox);
    expect(failureComments).toEqual(trouble ? [...new Set(failureComments)] : []);
    const failed = run.code !== 0;
    const effects = run.requests.filter(isEffect);
    const mailEffects = effects.map(({ service }) => service === "smtp");
    return { outcome, failed, mailEffects, effects: effects.map(describeExchange) };
  });
}

/** `event` adds the re-run as a way to recover. `sampled` is the number of faults in CI. */
export function crashMatrix(name: string, scene: Scene, { event = false, sampled = 1 } = {}) {
  if (!WHOLE && !sampled) return;
  test(`${name} ends the same whichever effect goes wrong`, { timeout: 3_600_000 }, async () => {
    const { outcome, effects, mailEffects } = await play(scene);
    expect(effects).not.toEqual([]);
    const all: Case[] = effects.flatMap((_, effect) => FAULTS.map((fault) => ({ effect, fault })));
    const unanswered = all.filter(
      ({ effect, fault }) => mailEffects[effect] && /kill|answer/.test(fault),
    );
    all.push(...unanswered.map((trouble) => ({ ...trouble, archived: true })));
    const seed = Number(process.env.SEED ?? 1) + name.length;
    const picks = shuffledSubarray(all, { minLength: sampled, maxLength: sampled });
    const chosen = WHOLE ? all : sample(picks, { seed, numRuns: 1 })[0];

    let cases = 0;
    const check = async (trouble: Case) => {
      const { effect, fault, rerun, archived } = trouble;
      const story = `Effect ${effect + 1}, ${effects[effect]}, ${fault}${archived ? "; archived" : ""}${rerun ? "; re-run" : ""}`;
      cases++;
      try {
        const result = await play(scene, trouble);
        expect.soft(result.outcome, story).toEqual(outcome);
        if (result.failed && event && !rerun) await check({ ...trouble, rerun: true });
      } catch (error) {
        expect.soft(error, story).toBeUndefined();
      }
    };
    // Two at a time, as a run in an outage mostly waits.
    await pLimit(2).map(chosen, check);
    if (WHOLE) console.log(`${name}: ${effects.length} effects, ${cases} cases`);
  });
}
