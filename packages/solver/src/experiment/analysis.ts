// The part of experiments that needs nothing of Node.
export * from "./headline";
export * from "./statistics";
