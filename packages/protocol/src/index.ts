export { normaliseServer } from "./address";
export * from "./bodies";
export * from "./call-error";
export * from "./client";
export * from "./decimal";
export * from "./names";
export * from "./schemas";
