import {
  job
} from "./part-THUCVTQ3.js";
import "./part-JUCIJQC6.js";
import "./part-JYBQOBGR.js";
import "./part-DSTUVACT.js";
import "./part-L2V7MQOO.js";
import "./part-4DWAYRAF.js";
import "./part-7JHTMNOF.js";
import "./part-ITH5LZLN.js";
import "./part-7UU7D3IF.js";
import "./part-PAA4L6U5.js";
import "./part-I3FCOHL5.js";
import "./part-IN5FTZ7F.js";
import "./part-RKZJWGRK.js";
import "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";
export {
  job
};
