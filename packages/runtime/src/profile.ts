// The face that a profiling build imports instead of "tstm/abi". Nothing else loads it.
export * from "./abi.js";
export {
  profiledBegin as TM_BEGIN,
  profiledEnd as TM_END,
  profiledEndWith as TM_END_WITH,
  profiledRunner as TM_PROFILED,
} from "./profile/wrappers.js";
export {
  neverScan as TM_CAN_SCAN,
  nothingToScan as TM_SCAN_REF_VIEW,
  nothingToScan as TM_SCAN_VIEW,
  noArrayToScan as TM_SCAN_ARRAY_IN,
} from "./profile/wrappers.js";
export { type Costs, measureCosts } from "./profile/costs.js";
