import {
  job
} from "./part-SVJTXAT3.js";
import "./part-4PFLPAMG.js";
import "./part-JYBQOBGR.js";
import "./part-DSTUVACT.js";
import "./part-BPSO3ICB.js";
import "./part-IHUJO64N.js";
import "./part-7JHTMNOF.js";
import "./part-ITH5LZLN.js";
import "./part-SQOT5C4B.js";
import "./part-ES2IVJSS.js";
import "./part-FKBFPS4A.js";
import "./part-R4JOO4C5.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";
export {
  job
};
