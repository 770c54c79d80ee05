import * as z from "zod";

export type { Archive } from "./archive";
export * from "./read-history";
export { EXPORT_KINDS, type HistorySource, writeHistory } from "./write-history";

export const CHOICES = z.looseObject({
  quotes: z.enum(["csv"]).optional(),
  apostrophes: z.enum(["keep"]).optional(),
  markup: z.enum(["keep"]).optional(),
  lookalikes: z.enum(["keep"]).optional(),
});
