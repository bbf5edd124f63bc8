// src/util/errors.ts
var ExpectedError = class extends Error {
};
var UserError = class extends ExpectedError {
};
var OperationalError = class extends ExpectedError {
};
var BudgetExceededError = class extends ExpectedError {
};
var messageOf = (error) => error instanceof Error ? error.message : String(error);

export {
  ExpectedError,
  UserError,
  OperationalError,
  BudgetExceededError,
  messageOf
};
