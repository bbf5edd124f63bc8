// src/util/errors.ts
var Explained = class extends Error {
};
var Refusal = class extends Explained {
};
var Fault = class extends Explained {
};
var LimitReached = class extends Explained {
};
var messageOf = (error) => error instanceof Error ? error.message : String(error);

export {
  Explained,
  Refusal,
  Fault,
  LimitReached,
  messageOf
};
