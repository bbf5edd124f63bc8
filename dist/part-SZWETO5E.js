import {
  job
} from "./part-P5YE57OZ.js";
import "./part-XJSTBKT2.js";
import "./part-Z6Y3F3OB.js";
import "./part-GTQO3YEB.js";
import "./part-ST6SOQ4C.js";
import "./part-5Z2L6AE5.js";
import "./part-AA2JGJGX.js";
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
