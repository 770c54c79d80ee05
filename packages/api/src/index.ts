export { type AppRouter, appRouter, listQueriesByChange } from "./app-router";
export type { ChangeKind, QueriesByChange, Versions } from "./changes";
export { limitBody } from "./limit-body";
export { type Role, VIEW_ONLY } from "./roles";
export { openServices } from "./services";
export { makeTransfers } from "./transfers";
