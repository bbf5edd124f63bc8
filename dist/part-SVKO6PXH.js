import {
  job
} from "./part-2T2D4NCX.js";
import "./part-3N5SK4U3.js";
import "./part-JYBQOBGR.js";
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
