import { existsSync } from "node:fs";
import { Command, Option } from "@commander-js/extra-typings";
import { type Database, listRuns, refuseDatabaseFile } from "@slalom/db";
import { runExperiment } from "@slalom/experiments";
import { type Offer, Records, readOffers, readRunOffers } from "@slalom/experiments/records";
import { SUITES } from "@slalom/experiments/suites";
import { loadFile, type UserFile } from "@slalom/formats";
import { formatCount, InputError } from "@slalom/runtime";
import { DEFAULT_PLANNER } from "@slalom/solver/names";
import { reportRun, withRunContext } from "../experiment";
import { jobsOption, parseRunId } from "../options/experiment";
import { dbOption, encodingOption, jsonOption, parseSeconds, parseSeed, threadsOption } from "../options/shared";
import { save } from "../output/save";
import { print, printJson, printTable, warn } from "../output/terminal";
import { readDatabase } from "../with-database";

const CHECKOUT_FILE = "packages/experiments/games/records.json";
const SUITE_NAMES = Object.keys(SUITES);

export const command = new Command("records")
  .description("list or improve the best known plans for the built-in games")
  .option("--file <file>", `the records file; a new one starts from the built-in records (default: ${CHECKOUT_FILE})`)
  .addOption(dbOption);

command
  .command("list", { isDefault: true })
  .description("show each record, and the method that found it")
  .addOption(jsonOption)
  .action(async ({ json }) => {
    const { file } = command.opts();
    if (file !== undefined && !existsSync(file)) warn(`there is no file ${file}, so these are the built-in records`);
    const rows = (await loadRecords(file ?? CHECKOUT_FILE)).list();
    if (json) return printJson(rows);
    printTable(
      ["suite", "game", ">par", ">record", "method"],
      rows.map(({ suite, name, par, score, method }) => [suite, name, par ?? "", score ?? "none", method ?? ""]),
    );
  });

command
  .command("play")
  .description("play the built-in games, and keep each plan that beats its record")
  .argument("[planners...]", "planners, written as the sides of compare are", [DEFAULT_PLANNER] as string[])
  .addOption(new Option("--games <suite>", "play only this suite").choices(SUITE_NAMES))
  .option("--seconds <s>", "the planner's time for each game", parseSeconds, 60)
  .addOption(threadsOption)
  .option("--seed <n>", "the planners' seed", parseSeed, 1)
  .addOption(jobsOption)
  .action(async (planners, options) => {
    const file = chooseFile(command.opts().file);
    await withRunContext({ ...options, ...command.opts() }, async (context) => {
      for (const planner of planners) {
        for (const defaultGames of options.games ? [options.games] : SUITE_NAMES) {
          const experiment = { ...options, sides: [planner], defaultGames };
          const run = await runExperiment({ ...experiment, kind: "bench" }, context);
          const numFailed = run.games.filter(({ trials }) => trials[0]?.fault).length;
          if (numFailed > 0)
            warn(`${planner} failed in ${numFailed} of ${formatCount(run.games.length, "game")} of run ${run.id}`);
          await keepBetter(file, await readRunOffers(context.db, [run.id]));
          if (!run.isFinished) return reportRun(run, context, {});
        }
      }
    });
  });

command
  .command("from-runs")
  .description("keep each plan of stored runs that beats its record")
  .argument("[ids...]", "the runs (default: all)", (text, earlier: number[] = []) => [...earlier, parseRunId(text)])
  .action(async (ids) => {
    const file = chooseFile(command.opts().file);
    const listIds = async (db: Database): Promise<number[]> => (await listRuns(db)).map(({ id }) => id).reverse();
    const read = async (db: Database): Promise<Offer[]> => readRunOffers(db, ids?.length ? ids : await listIds(db));
    await keepBetter(file, await readDatabase(command.opts().db, read));
  });

command
  .command("import")
  .description("keep each plan of a file that beats its record")
  .argument("<plans>", "a JSON array of { name, plan, method } entries; - is standard input")
  .option("--method <text>", "how the plans were found, for entries that do not say")
  .addOption(encodingOption)
  .action(async (path, options) => {
    await keepBetter(
      chooseFile(command.opts().file),
      readOffers(await loadPlans(path, options.encoding), options.method),
    );
  });

function chooseFile(flag: string | undefined): string {
  if (flag === "" || flag === "-") throw new InputError("--file needs a file name");
  if (flag !== undefined || existsSync(CHECKOUT_FILE)) return flag ?? CHECKOUT_FILE;
  throw new InputError(`there is no ${CHECKOUT_FILE} here: run this in the root of a checkout, or give --file`);
}

function loadPlans(path: string, encoding?: string): Promise<UserFile> {
  refuseDatabaseFile(path);
  return loadFile(path, "games", encoding);
}

async function loadRecords(file: string): Promise<Records> {
  return existsSync(file) ? Records.parse(await loadPlans(file)) : new Records();
}

/** The file is read only now, so that what another command has added during a long run is not lost. */
async function keepBetter(file: string, offers: readonly Offer[]): Promise<void> {
  const records = await loadRecords(file);
  const improved = new Set<string>();
  for (const offer of offers) {
    const { kind, text } = records.offer(offer);
    if (kind === "refused") warn(`refused a plan for ${JSON.stringify(offer.name)}: ${text}`);
    if (kind !== "kept") continue;
    print(`${offer.name}: ${text}, by ${offer.method}`);
    improved.add(offer.name);
  }
  if (improved.size > 0) await save([records.format()], file, true);
  else if (!existsSync(file)) warn(`no plan beat a built-in record, so ${file} was not created`);
  print(`Plans checked: ${offers.length}. Records improved: ${improved.size}.`);
}
