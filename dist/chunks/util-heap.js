// src/util/heap.ts
import { setFlagsFromString } from "node:v8";
function collectGarbageEarly() {
  setFlagsFromString("--heap-growing-percent=15");
}

export {
  collectGarbageEarly
};
