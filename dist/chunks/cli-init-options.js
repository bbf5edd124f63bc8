// src/cli/init/options.ts
var DEFAULT_WAIT_SECONDS = 180;

export {
  DEFAULT_WAIT_SECONDS
};
