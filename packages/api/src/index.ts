export { type AppRouter, appRouter } from "./app-router";
export { describeFailure } from "./describe-failure";
export { openServices } from "./services";
export { makeTransfers } from "./transfers";
export { type Role, VIEW_ONLY } from "./trpc";
