// The face that a profiling build imports instead of "tstm/abi". Nothing else loads it.
export * from "./abi.js";
export {
  profiledBegin as TM_BEGIN,
  profiledEnd as TM_END,
  profiledEndWith as TM_END_WITH,
  profiledRunner as TM_PROFILED,
} from "./profile/wrappers.js";
export { type Costs, measureCosts } from "./profile/costs.js";
