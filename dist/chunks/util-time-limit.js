import {
  OperationalError
} from "./util-errors.js";

// src/util/time-limit.ts
async function withTimeLimit(work, limit, message) {
  let timer;
  const timeout = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new OperationalError(message)), limit);
  });
  try {
    return await Promise.race([work, timeout]);
  } finally {
    clearTimeout(timer);
  }
}

export {
  withTimeLimit
};
