import {
  job
} from "./part-K7DQPBTK.js";
import "./part-XJSTBKT2.js";
import "./part-DALHBTG5.js";
import "./part-DGIKGV4F.js";
import "./part-XOPIIGDO.js";
import "./part-5Z2L6AE5.js";
import "./part-AA2JGJGX.js";
import "./part-ITH5LZLN.js";
import "./part-N4GN7D35.js";
import "./part-Z3A2GF6F.js";
import "./part-HDAIGR2J.js";
import "./part-IN5FTZ7F.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";
export {
  job
};
