// The part of experiments that needs nothing of Node.

export * from "./bench-summary";
export * from "./comparison";
export * from "./headline";
