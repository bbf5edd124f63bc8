import {
  job
} from "./part-TVBGOQEK.js";
import "./part-OPCGP5KV.js";
import "./part-YMXKBLFV.js";
import "./part-RZSYHRSY.js";
import "./part-BWLSSCA6.js";
import "./part-67WZIYJF.js";
import "./part-5Z2L6AE5.js";
import "./part-JUCIJQC6.js";
import "./part-5OAQOUQZ.js";
import "./part-2E27EMCZ.js";
import "./part-4VVLELN7.js";
import "./part-CARW6S7C.js";
import "./part-AA2JGJGX.js";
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
