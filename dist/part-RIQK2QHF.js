import {
  job
} from "./part-5WR3TSLP.js";
import "./part-OPCGP5KV.js";
import "./part-VS6BXWYO.js";
import "./part-RZSYHRSY.js";
import "./part-QPXCSJLN.js";
import "./part-AKCCB4TW.js";
import "./part-5Z2L6AE5.js";
import "./part-3N5SK4U3.js";
import "./part-JNYIDTBM.js";
import "./part-JJIIZMCK.js";
import "./part-HSJDHK5X.js";
import "./part-YUZYR6PS.js";
import "./part-AA2JGJGX.js";
import "./part-DSTUVACT.js";
import "./part-T5JRRX3O.js";
import "./part-SAXLKSMW.js";
import "./part-7JHTMNOF.js";
import "./part-ITH5LZLN.js";
import "./part-ZUARKRDH.js";
import "./part-E6MWFAUK.js";
import "./part-HDAIGR2J.js";
import "./part-IN5FTZ7F.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";
export {
  job
};
