import {
  job
} from "./part-LIMYMCO5.js";
import "./part-JVLDLRW6.js";
import "./part-JYBQOBGR.js";
import "./part-WVD7KJCI.js";
import "./part-J2MGGMXC.js";
import "./part-WGGZG7AE.js";
import "./part-GB3H6EOK.js";
import "./part-AA2JGJGX.js";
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
