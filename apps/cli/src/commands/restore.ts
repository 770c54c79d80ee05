import type { Command } from "@commander-js/extra-typings";
import { findGoodBackup, listBackups, restoreDatabase } from "@slalom/db";
import { InputError } from "@slalom/sim";
import { dbOption, yesOption } from "../options/shared";
import { confirm } from "../output/confirm";
import { formatDate, log, print, warn } from "../output/terminal";
import { chooseDatabaseFile, expandHome } from "../settings";

export function register(program: Command): void {
  program
    .command("restore")
    .description("check a backup and put it in place of the database, keeping the replaced database beside it")
    .argument("[file]", "the backup (default: the newest automatic backup that is not damaged)", expandHome)
    .option("--empty", "start again with an empty database, when there is no backup")
    .addOption(yesOption)
    .addOption(dbOption)
    .action(async (named, { empty, yes, db }) => {
      if (empty && named !== undefined) throw new InputError("give either a backup file or --empty");
      const file = await chooseDatabaseFile(db);
      const backup = empty ? null : (named ?? (await chooseAutomaticBackup(file)));
      const source = backup ?? "an empty database";
      const kept = await restoreDatabase(file, backup, async () => {
        if (!yes) await confirm(`Replace ${file} with ${source}?`, "nothing was restored");
      });
      print(`Restored ${file} from ${source}`);
      if (kept) print(`The replaced database is kept as ${kept}`);
      log("When the bot starts, it fetches any later games from the server.");
    });
}

async function chooseAutomaticBackup(dbFile: string): Promise<string> {
  const good = await findGoodBackup(dbFile);
  for (const { file, madeAt } of listBackups(dbFile)) {
    if (file === good?.file) {
      log(`The newest good backup is from ${formatDate(madeAt)}.`);
      return file;
    }
    warn(`the backup ${file} cannot be used`);
  }
  throw new InputError(`${dbFile} has no good automatic backup: name a backup file, or add --empty to start again`);
}
