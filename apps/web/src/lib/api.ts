import type { AppRouter } from "@slalom/api";
import type { inferRouterOutputs } from "@trpc/server";
import { createTRPCContext } from "@trpc/tanstack-react-query";

export const { TRPCProvider, useTRPC, useTRPCClient } = createTRPCContext<AppRouter>();

export type Outputs = inferRouterOutputs<AppRouter>;
export type Contest = Outputs["contests"]["all"][number];
export type Overview = Outputs["contests"]["overview"];
export type GameSummary = Overview["recent"][number];
export type StoredGame = Outputs["games"]["byId"];
export type Submission = NonNullable<Outputs["live"]["game"]>["submissions"][number];
export type Run = Outputs["runs"]["all"][number];
