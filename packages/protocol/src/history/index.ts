export * from "./read-history";
export * from "./write-history";
