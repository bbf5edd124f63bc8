import {
  unwrap
} from "./mail-incoming-wrapper.js";
import "./mail-incoming-parse.js";
import "./mail-incoming-headers.js";
import "./mail-incoming-charset.js";
import "./mail-address.js";
import "./util-limits.js";
import "./util-text.js";
import "./util-errors.js";
export {
  unwrap
};
