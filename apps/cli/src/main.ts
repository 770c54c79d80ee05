import { setCommandName } from "@slalom/runtime";
import { COMMAND_NAME } from "@slalom/runtime/installation";
import { flushOutput } from "./output/stdout";
import { runCommand } from "./run-command";

// `writeOutput` sees its own failures, and a terminal may close while the bot plays on.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

setCommandName(COMMAND_NAME);
await runCommand(process.argv.slice(2));
await flushOutput();
// Kept-alive connections would hold the process for seconds more.
process.stderr.write("", () => process.exit());
