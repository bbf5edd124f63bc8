import {
  createApiRequest
} from "./github-transport.js";
import "./util-http.js";
import "./util-time.js";
export {
  createApiRequest
};
