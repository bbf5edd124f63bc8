import {
  parseDescription
} from "./part-GB3H6EOK.js";

// src/description/based-on.ts
var basedOnOf = ({ body }) => /based-on/i.test(body) ? parseDescription(body).basedOn : void 0;

export {
  basedOnOf
};
