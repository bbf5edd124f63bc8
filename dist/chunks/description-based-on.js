import {
  parseDescription
} from "./description-description.js";

// src/description/based-on.ts
var basedOnFooters = ({
  body
}) => /based-on/i.test(body) ? parseDescription(body) : {};
var basedOnOf = (pull) => basedOnFooters(pull).basedOn;

export {
  basedOnFooters,
  basedOnOf
};
