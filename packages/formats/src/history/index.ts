export { CHOICES } from "../choices";
export type { Archive, ArchivedGame, Gap, StoredArchive } from "./archive";
export type { HistorySource } from "./export-tables";
export * from "./read-history";
export * from "./write-history";
