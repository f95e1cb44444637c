// The package's face for generated code. docs/abi.md describes each name.

// Blocks and classes
export { abort as TM_ABORT, begin as TM_BEGIN, end as TM_END } from "./transaction/attempts.js";
export {
  endWith as TM_END_WITH,
  evaluate as TM_BLOCK,
  firstThatProceeds as TM_OR_ELSE,
  isActive as TM_ACTIVE,
  runBlock as TM_ATOMIC,
  runBlockAsync as TM_ATOMIC_ASYNC,
  transact as TM_JOIN,
} from "./transaction/blocks.js";
export {
  constructingAtomically as TM_OWN,
  defineClass as TM_CLASS,
  snapshot as TM_SNAPSHOT,
} from "./objects/shared.js";

// Private names
export { hasPrivate as TM_HAS_PRIVATE, privateName as TM_PRIVATE } from "./objects/private-names.js";
export { initializePrivate as TM_ADD_PRIVATE } from "./objects/shared.js";
export { privateField as TM_PRIVATE_FIELD, refPrivateField as TM_REF_PRIVATE_FIELD } from "./barriers/places.js";

// Coalescing
export {
  beginBatch as TM_BATCH,
  endBatch as TM_BATCH_END,
  enterLoop as TM_LOOP,
  unmerge as TM_UNMERGE,
} from "./transaction/batches.js";
export { isOverdue as TM_OVERDUE } from "./transaction/overdue.js";

// Places and references
export { numberOfName as TM_NAME } from "./objects/classes.js";
export {
  element as TM_ELEMENT,
  elementInView as TM_AT,
  view as TM_VIEW,
  existing as TM_EXISTING,
  field as TM_FIELD,
  lengthOf as TM_LENGTH,
  type Place as TM_Place,
  property as TM_PLACE,
  refElement as TM_REF_ELEMENT,
  refField as TM_REF_FIELD,
} from "./barriers/places.js";
export { hasProperty as TM_IN } from "./collections/array.js";
export { fromRef as TM_HANDLE, type Ref as TM_Ref, toRef as TM_REF } from "./barriers/references.js";

// Objects and collections without handles
export { construct as TM_NEW, declarePlain as TM_PLAIN, freeRef as TM_FREE } from "./objects/by-address.js";
export { byAddress as TM_BY_ADDRESS } from "./collections/by-address.js";
export { pointerTo as TM_POINTER } from "./collections/pointers.js";

// Reads and writes
export {
  canScan as TM_CAN_SCAN,
  peekAtArray as TM_SCAN_ARRAY_IN,
  refViewToScan as TM_SCAN_REF_VIEW,
  viewToScan as TM_SCAN_VIEW,
} from "./barriers/scan-permits.js";
export {
  scan as TM_SCAN,
  scanAt as TM_SCAN_AT,
  scanElement as TM_SCAN_ELEMENT,
  scanForEquality as TM_SCAN_FOR_EQ,
  scanRef as TM_SCAN_REF,
  scanTurn as TM_SCAN_TURN,
} from "./barriers/scanning.js";
export {
  applyTo as TM_APPLY,
  decrement as TM_INC_MINUS,
  increment as TM_INC,
  postfix as TM_POSTFIX,
  readPlace as TM_READ,
  readPlaceAsNumber as TM_READ_NUMBER,
  readPlaceAsRef as TM_READ_REF,
  update as TM_UPDATE,
  writePlace as TM_WRITE,
  writeRefToPlace as TM_WRITE_REF,
} from "./barriers/access.js";

// Comparisons
export { asOneFact as TM_FACT, isTruthy as TM_TRUTHY } from "./barriers/comparing.js";
export * from "./barriers/relations.js";

// Keeping a torn view unseen
export {
  exposeToForeignCode as TM_FOREIGN,
  returnFromForeignCode as TM_FOREIGN_END,
  poll as TM_POLL,
  guardCatch as TM_CATCH,
} from "./transaction/consistency.js";
export { validated as TM_VALID, validatedIfLarge as TM_SIZED } from "./transaction/sizes.js";

// The thread's own state
export {
  describeVariable as TM_VARIABLE,
  keepPrivateField as TM_KEEP_IN,
  keepVariable as TM_KEEP,
  savedAccessor as TM_SAVED,
  saveVariable as TM_KEEP_VARIABLE,
  type Variable as TM_Variable,
} from "./local-state/variables.js";
export { saveProperty as TM_SAVE } from "./local-state/properties.js";
export { saveAll as TM_SAVE_ALL } from "./local-state/snapshots.js";
export { saving as TM_SAVING, savingCall as TM_SAVING_CALL } from "./local-state/saving.js";
export { tracked as TM_TRACKED } from "./local-state/tracked.js";
export { watched as TM_WATCHED } from "./local-state/watching.js";
export { exposed as TM_EXPOSED, iterated as TM_ITERATED, settle as TM_SETTLE } from "./local-state/settling.js";
export { keysOf as TM_KEYS } from "./local-state/keys.js";
export { recordingProxies as TM_PROXY } from "./local-state/subjects.js";
export {
  markAllFresh as TM_FRESH_ALL,
  markFresh as TM_FRESH,
  markThrown as TM_THROWN,
} from "./local-state/freshness.js";

// The relaxed models
export { markRerunnable as TM_RERUNNABLE } from "./transaction/relaxation.js";
