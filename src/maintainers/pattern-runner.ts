// Runs the patterns of a maintainers' file under a time limit.
import { createContext, Script } from "node:vm";
import { messageOf } from "../util/errors.ts";
import { SECOND } from "../util/time.ts";
import * as messages from "./messages.ts";
import type { FileLine } from "./types.ts";

/** How long one pattern may run on a whole series. */
const PATTERN_TIME_LIMIT = SECOND;
/** A large series gets one more time limit for each this many characters. */
const CHARACTERS_PER_LIMIT = 4_000_000;
/** After this many slow patterns, the others get a tenth of the time, so that the run ends soon. */
const MANY_SLOW_PATTERNS = 3;

/**
 * Runs patterns, and collects a warning for each that fails. `node:vm` is used only for its
 * timeout, which can stop a regular expression in the middle of a match.
 */
export class PatternRunner {
  readonly warnings: string[] = [];
  readonly #script = new Script("task()");
  readonly #context = createContext({});
  readonly #timeLimit: number;
  #slowPatterns = 0;

  /** `characters` is the size of the text that the patterns search. */
  constructor(characters: number) {
    this.#timeLimit = PATTERN_TIME_LIMIT * (1 + Math.floor(characters / CHARACTERS_PER_LIMIT));
  }

  /** Returns what `task` finds with the pattern on `line`, or nothing if it is invalid or slow. */
  run<Match>(line: FileLine, task: () => Match[]): Match[] {
    const timeout = this.#timeLimit / (this.#slowPatterns < MANY_SLOW_PATTERNS ? 1 : 10);
    this.#context.task = task;
    try {
      return this.#script.runInContext(this.#context, { timeout }) as Match[];
    } catch (error) {
      if (error instanceof SyntaxError || error instanceof RangeError) {
        // JavaScript's own message quotes the translated pattern before it gives the reason.
        const reason = messageOf(error).replace(/^Invalid regular expression.*: /s, "");
        this.warnings.push(messages.unusablePattern(line, reason));
        return [];
      }
      if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      this.#slowPatterns++;
      this.warnings.push(messages.slowPattern(line));
      return [];
    }
  }
}
