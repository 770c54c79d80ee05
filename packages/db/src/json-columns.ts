import type { WireGame, WirePoint } from "@slalom/sim";

// The text columns that hold JSON. Only this package writes them, so they are not checked again.

export function writeTargets({ checkpoint_size, required, optional }: WireGame): string {
  return JSON.stringify({ checkpoint_size, required, optional });
}

export const readTargets = (text: string | null): WireGame | null => (text === null ? null : JSON.parse(text));
export const readPoint = (text: string | null): WirePoint | null => (text === null ? null : JSON.parse(text));
export const readPlan = (text: string | null): string[] | null => (text === null ? null : JSON.parse(text));
export const writeJson = (value: object | null): string | null => (value === null ? null : JSON.stringify(value));
