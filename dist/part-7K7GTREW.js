import {
  job
} from "./part-XUHRXOE3.js";
import "./part-F6JH5IAS.js";
import "./part-ROJ4CX2K.js";
import "./part-VMK2PTGW.js";
import "./part-LHRDWE27.js";
import "./part-5HRVZOAJ.js";
import "./part-AA2JGJGX.js";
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
