import {
  job
} from "./part-2NKBHWRB.js";
import "./part-YKGPWE53.js";
import "./part-SP2GKVS2.js";
import "./part-UJIST4E4.js";
import "./part-A47KPTYZ.js";
import "./part-WSJEBSED.js";
import "./part-5Z2L6AE5.js";
import "./part-MY776ICE.js";
import "./part-C22V64Z6.js";
import "./part-J2MGGMXC.js";
import "./part-WGGZG7AE.js";
import "./part-GB3H6EOK.js";
import "./part-AA2JGJGX.js";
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
