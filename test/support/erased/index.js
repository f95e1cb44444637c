// Rule 1 of the language: what a program means on one thread.
export class Shared {}
export const SharedArray = Array;
export const SharedMap = Map;
export const SharedSet = Set;
export const atomic = (body) => body();
export const atomicAsync = async (body) => body();
export const orElse = (first) => first();
export const root = (_name, create) => create();
export const afterCommit = (action) => action();
