export * from "./bot";
export { makeBotFetch } from "./connection/http";
export { proxyFor } from "./connection/proxy";
export type * from "./play/planners";
