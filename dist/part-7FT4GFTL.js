import {
  parseDescription
} from "./part-CARW6S7C.js";

// src/description/based-on.ts
var basedOnOf = ({ body }) => /based-on/i.test(body) ? parseDescription(body).basedOn : void 0;

export {
  basedOnOf
};
