// The part of experiments that needs nothing of Node.

export * from "./bench-summary";
export * from "./comparison";
export * from "./conditions";
export * from "./headline";
export * from "./ranking";
export * from "./verdict";
