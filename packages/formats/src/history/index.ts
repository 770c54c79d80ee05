export { CHOICES } from "../choices";
export type { Archive, ArchivedGame, Gap, StoredArchive } from "./archive";
export * from "./read-history";
export { EXPORT_KINDS, type HistorySource, writeHistory } from "./write-history";
