import { Command } from "@commander-js/extra-typings";
import { chooseBackup, type Item, isSound, listBackups, mergeDatabase, restoreDatabase } from "@slalom/db";
import { formatCommand, formatCount, InputError, quoteForShell } from "@slalom/runtime";
import { dbOption, yesOption } from "../options/shared";
import { confirm } from "../output/confirm";
import { formatDate, log, print, warn } from "../output/terminal";
import { chooseDatabaseFile, expandHome } from "../settings";
import { withDatabase } from "../with-database";

export const command = new Command("restore")
  .description("put a backup in place of the database, which is kept beside it")
  .argument("[file]", "the backup (default: the best automatic one)", expandHome)
  .option("--merge", "only add the contests, runs and notes that the database lacks")
  .option("--empty", "start again with an empty database")
  .addOption(yesOption)
  .addOption(dbOption)
  .action(async (named, { merge, empty, yes, db }) => {
    if (empty && (merge || named !== undefined)) throw new InputError("--empty takes no backup file and no --merge");
    const file = await chooseDatabaseFile(db);
    const backup = empty ? null : (named ?? (await chooseAutomaticBackup(file)));
    if (merge && backup !== null) return mergeBackup(file, backup);

    const source = backup ?? "an empty database";
    const kept = await restoreDatabase(file, backup, async (lacking) => {
      if (lacking.length > 0) log(`${file} has this, which ${empty ? source : "the backup"} lacks:`);
      for (const item of lacking) log(`  ${describeItem(item)}`);
      if (!(await isSound(file))) log(`${file} is missing or damaged, so there is no full list of what it held.`);
      if (!yes) await confirm(`Replace ${file} with ${source}?`, "nothing was restored");
    });
    print(`Restored ${file} from ${source}`);
    if (kept) {
      const command = formatCommand(`restore ${quoteForShell(kept)} --merge --db ${quoteForShell(file)}`);
      print(`The replaced database is kept as ${kept}`);
      print(`To take from it the notes, runs and contests that are missing now, run \`${command}\``);
    }
    log("When the bot starts, it fetches any later games from the server.");
  });

async function chooseAutomaticBackup(dbFile: string): Promise<string> {
  const chosen = await chooseBackup(dbFile);
  if (!chosen)
    throw new InputError(`${dbFile} has no good automatic backup: name a backup file, or add --empty to start again`);
  const numNewer = listBackups(dbFile).filter(({ madeAt }) => madeAt > chosen.madeAt).length;
  log(`Slalom has chosen the backup of ${formatDate(chosen.madeAt)}.`);
  if (numNewer > 0) log(`It passes over ${formatCount(numNewer, "newer backup")}, damaged or lacking work.`);
  return chosen.file;
}

async function mergeBackup(dbFile: string, backup: string): Promise<void> {
  const { added, damaged } = await withDatabase(dbFile, async () => mergeDatabase(dbFile, backup));
  for (const item of added) print(`Added ${describeItem(item)}`);
  for (const item of damaged) warn(`${describeItem(item)} is damaged in ${backup}, and was left out`);
  if (added.length + damaged.length === 0) print(`${dbFile} already has all that can be read in ${backup}`);
  if (damaged.length > 0) process.exitCode = 1;
}

function describeItem({ kind, id, noteOn, size, text }: Item): string {
  const start = JSON.stringify([...text].slice(0, 60).join(""));
  if (noteOn !== undefined) return `the note on ${noteOn ? `game ${noteOn} of ` : ""}${kind} ${id}, ${start}`;
  return `${kind} ${id}, ${JSON.stringify(text)}, with ${formatCount(size, kind === "run" ? "result" : "game")}`;
}
