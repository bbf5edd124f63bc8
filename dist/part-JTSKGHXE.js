import {
  job
} from "./part-IYV67GCO.js";
import "./part-MY776ICE.js";
import "./part-JYBQOBGR.js";
import "./part-DSTUVACT.js";
import "./part-BPSO3ICB.js";
import "./part-IHUJO64N.js";
import "./part-7JHTMNOF.js";
import "./part-ITH5LZLN.js";
import "./part-F4IGPCFN.js";
import "./part-XCR3J3H6.js";
import "./part-FKBFPS4A.js";
import "./part-R4JOO4C5.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";
export {
  job
};
