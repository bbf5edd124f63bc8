import {
  PatchworkClient,
  PatchworkError,
  siteUrlOf
} from "./patchwork-client.js";
import "./util-text.js";
import "./util-errors.js";
import "./util-http.js";
import "./util-time.js";
export {
  PatchworkClient,
  PatchworkError,
  siteUrlOf
};
