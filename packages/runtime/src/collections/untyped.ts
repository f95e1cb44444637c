/** What a collection holds if no type argument says, as with `new Map()` and `extends Set`. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Untyped = any;
