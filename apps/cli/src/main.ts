import { flushOutput } from "./output/stdout";
import { runCommand } from "./run-command";

// `writeOutput` sees its own failures, and a terminal may close while the bot plays on.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

await runCommand(process.argv.slice(2));
await flushOutput();
// Kept-alive connections would hold the process for seconds more.
process.stderr.write("", () => process.exit());
