import {
  job
} from "./part-PNG64P54.js";
import "./part-NHI3JTOG.js";
import "./part-JYBQOBGR.js";
import "./part-QVI2PHX4.js";
import "./part-YN7DIBX7.js";
import "./part-2GKXR6LL.js";
import "./part-4L63GWVL.js";
import "./part-AA2JGJGX.js";
import "./part-A2TPFC63.js";
import "./part-BCXHBJ2U.js";
import "./part-NWFSSRXZ.js";
import "./part-UQXC5YAK.js";
import "./part-ITH5LZLN.js";
import "./part-PHKJOYUS.js";
import "./part-YIJX5JK2.js";
import "./part-ZIQPDUS2.js";
import "./part-MCXAD3KY.js";
import "./part-7NMX7XXE.js";
import "./part-K473SCXG.js";
import "./part-AOBPNIBH.js";
import "./part-RF7WSTNF.js";
export {
  job
};
