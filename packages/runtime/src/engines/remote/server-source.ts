/**
 * The build puts the bundle of server.ts here. It is text because a bundler that takes the runtime into a user's program
 * would not take a second file along.
 */
export declare const serverSource: string;
