/** A record is the best known plan for a built-in game. Records are for measuring only: no planner reads one. */
import { type DbClient, getRun, getRunGame, hashTargets, type StoredRun } from "@slalom/db";
import { decimal, readJson, type UserFile } from "@slalom/formats";
import { InputError } from "@slalom/runtime";
import { formatGame, type Game, listPointSteps, type Plan, type WireGame } from "@slalom/sim";
import { isBetter, isSafe, type ScoredPlan, scorePlan, whyIllegal } from "@slalom/solver";
import * as z from "zod";
import builtInEntries from "../games/records.json";
import { type RecordSummary, summariseAgainstRecords } from "./record-summary";
import { SUITES } from "./suites";

const MAX_METHOD_LENGTH = 200;

/** A line of the records file. `score` is there for readers. `plan` is the base64 of little-endian 64-bit floats. */
const entriesSchema = z.array(z.object({ name: z.string(), score: z.int(), method: z.string(), plan: z.base64() }));
type Entry = z.infer<typeof entriesSchema>[number];

const anglesSchema = z.array(decimal.transform(Number));
const offersSchema = z.array(z.object({ name: z.string().trim(), plan: anglesSchema, method: z.string().nullish() }));

/** A plan that may become a record, and how it was found. */
export type Offer = { readonly name: string; readonly plan: Plan; readonly method: string };
/** `text` is the cause of a refusal, or says what a kept plan has improved. */
type OfferResult = { readonly kind: "kept" | "not better" | "refused"; readonly text?: string };

const GAMES = new Map(Object.values(SUITES).flatMap((suite) => suite.map(({ name, game }) => [name, game] as const)));
const NAMES_BY_KEY = new Map([...GAMES].map(([name, game]) => [hashTargets(formatGame(game)), name]));

export class Records {
  private readonly entries: Map<string, Entry>;

  constructor(entries: readonly Entry[] = builtInEntries) {
    this.entries = new Map(entries.map((entry) => [entry.name, entry]));
  }

  /** Reads what `format` wrote. */
  static parse(file: UserFile): Records {
    return new Records(readJson(file, entriesSchema));
  }

  /** One line for each game, so that a diff shows which records changed. */
  format(): string {
    const names = new Set([...GAMES.keys(), ...this.entries.keys()]);
    const lines = [...names].flatMap((name) => this.entries.get(name) ?? []).map((each) => JSON.stringify(each));
    return `[\n${lines.join(",\n")}\n]\n`;
  }

  /** Every built-in game, with a null score and method where it has no record. */
  list(): { suite: string; name: string; par: number | null; score: number | null; method: string | null }[] {
    return Object.entries(SUITES).flatMap(([suite, games]) =>
      games.map(({ name, par = null }) => {
        const { score = null, method = null } = this.entries.get(name) ?? {};
        return { suite, name, par, score, method };
      }),
    );
  }

  /** The record as the evaluator scores it. */
  find(name: string): ScoredPlan | undefined {
    const entry = this.entries.get(name);
    const bytes = entry && Uint8Array.from(Buffer.from(entry.plan, "base64"));
    return bytes && scorePlan(GAMES.get(name) as Game, [...new Float64Array(bytes.buffer, 0, bytes.length >> 3)]);
  }

  /** Keeps a plan only if it is legal, keeps the safety margin, and beats the record in the contest's order. */
  offer({ name, plan, method }: Offer): OfferResult {
    const game = GAMES.get(name);
    if (!game) return { kind: "refused", text: "no built-in game has that name" };
    const illegal = whyIllegal([...plan]);
    if (illegal) return { kind: "refused", text: illegal };
    const scored = scorePlan(game, plan);
    const record = this.find(name);
    if (record && !isBetter(scored, record)) return { kind: "not better" };
    if (!isSafe(game, scored)) return { kind: "refused", text: "it passes a target inside the safety margin" };
    const encoded = Buffer.from(Float64Array.from(plan).buffer).toString("base64");
    this.entries.set(name, { name, score: scored.score, method: method.slice(0, MAX_METHOD_LENGTH), plan: encoded });
    const change =
      scored.score === record?.score ? "with a better tie-break" : `up from ${record?.score ?? "no record"}`;
    return { kind: "kept", text: `${scored.score}, ${change}` };
  }
}

export function findRecordScore(targets: WireGame): number | undefined {
  const name = NAMES_BY_KEY.get(hashTargets(targets));
  return builtInEntries.find((entry) => entry.name === name)?.score;
}

/** How a run's first side did on those of its games that have a record. Null where none has. */
export function compareWithRecords({ games }: Pick<StoredRun, "games">, records = new Records()): RecordSummary | null {
  const rows = games.flatMap(({ key, name, trials: [trial] }) => {
    const plan = trial && records.find(NAMES_BY_KEY.get(key) ?? "");
    return plan ? [{ name, trial, record: { score: plan.score, pointSteps: listPointSteps(plan.scores) } }] : [];
  });
  return rows.length > 0 ? summariseAgainstRecords(rows) : null;
}

/** Reads a JSON array of `{ name, plan, method }`. An entry with no method gets `defaultMethod`. */
export function readOffers(file: UserFile, defaultMethod: string | undefined): Offer[] {
  return readJson(file, offersSchema).map((entry, i) => {
    const method = entry.method || defaultMethod;
    if (!method) throw new InputError(`${file.name}: entry ${i + 1} has no method, so add one, or give --method`);
    return { ...entry, method };
  });
}

/** The plans of stored runs for built-in games. Games are matched by their targets. */
export async function readRunOffers(db: DbClient, runIds: readonly number[]): Promise<Offer[]> {
  const offers: Offer[] = [];
  for (const runId of runIds) {
    const { games, sides, setups, candidates } = await getRun(db, runId);
    for (const { key, index } of games.filter(({ key }) => NAMES_BY_KEY.has(key))) {
      for (const [side, plan] of (await getRunGame(db, runId, index)).plans.entries()) {
        const { build } = setups[side] ?? setups[0] ?? {};
        const method = `${candidates[side]?.planner ?? sides[side]}${build ? `, build ${build}` : ""}`;
        if (plan) offers.push({ name: NAMES_BY_KEY.get(key) as string, plan: plan.map(Number), method });
      }
    }
  }
  return offers;
}
