import { join } from "node:path";
import { Command } from "@commander-js/extra-typings";
import { type ArenaOptions, listen, openArena } from "@slalom/arena";
import type { ArenaSettings, ArenaState } from "@slalom/db/arena-state";
import { loadFile, readGames, readUsers } from "@slalom/formats";
import { InputError } from "@slalom/runtime";
import { BUILD_FOLDER } from "@slalom/runtime/installation";
import { watchInterruption, whenAborted } from "@slalom/runtime/supervisor";
import { TIMELINE } from "@slalom/sim";
import { describeTrouble, Runner, type RunPlanner } from "@slalom/solver";
import pLimit from "p-limit";
import { firstGameOption, gamesOption, rivalsOption, speedOption } from "../options/arena";
import { addFaultOptions, parseFaults } from "../options/faults";
import { rivalOption } from "../options/planners";
import { encodingOption, hostOption, numberIn, parsePort, seedOption, startUpOption } from "../options/shared";
import { closeBackgroundLog, logInBackground as log } from "../output/background-log";
import { PRACTICE_PLAYERS, PRACTICE_USER } from "../practice-user";
import { explainListening, formatAddress } from "../processes/ports";

const DAY_SECONDS = 86_400;
/** More users than this can keep much of a core busy, so their calls come before the rivals' planning. */
const CROWD = 20;

export const command = new Command("arena")
  .description("serve a practice contest with simulated rivals")
  .option("--port <port>", "the port", parsePort, 8080)
  .addOption(hostOption)
  .option("--users <file>", `a user id and a token on each line (default: one user, with TOKEN=${PRACTICE_USER.token})`)
  .addOption(encodingOption)
  .addOption(rivalsOption)
  .addOption(rivalOption)
  .addOption(startUpOption)
  .option("--state <file>", "keep the contest in this file, to continue after a restart")
  .addOption(gamesOption)
  .addOption(firstGameOption)
  .option("--games-file <file>", "play these games in place of generated ones")
  .addOption(speedOption)
  .addOption(seedOption)
  .option("--countdown <seconds>", "the wait before the first game", numberIn(0, DAY_SECONDS), 2);
addFaultOptions(command)
  .option(
    "--period <seconds>",
    "the time from one game's start to the next",
    numberIn(18.01, 30),
    TIMELINE.period / 1000,
  )
  .option("--skew <seconds>", "how far the arena's clock is off", numberIn(-DAY_SECONDS, DAY_SECONDS), 0)
  .action(async (options) => {
    const interrupted = watchInterruption();
    const load = (file: string, kind: "users" | "games"): ReturnType<typeof loadFile> =>
      loadFile(file, kind, options.encoding, (message) => log(`warning: ${message}`));
    const players = options.users ? await readUsers(await load(options.users, "users")) : PRACTICE_PLAYERS;
    const given = options.gamesFile ? readGames(await load(options.gamesFile, "games")) : [];
    const state = options.state ? (await import("@slalom/db/arena-state")).ArenaState.open(options.state) : undefined;
    const isGiven = (name: string): boolean => command.getOptionValueSource(name) === "cli";
    const settings = state ? resumeSettings(state, options, isGiven) : options;
    const arena = await serveArena({
      ...options,
      ...settings,
      players,
      state,
      log,
      givenGames: given.map(({ targets }) => targets),
      countdown: Math.round(options.countdown * 1000),
      period: settings.period * 1000,
      skew: options.skew * 1000,
      faults: parseFaults(options),
    });
    const { rivals, games, seed } = settings;
    const sizes = `users: ${players.size}, rivals: ${rivals + options.rival.length}, games: ${games}, seed: ${seed}`;
    log(`Arena:     ${formatAddress(options.host, arena.port)} (${sizes})`);
    const resumed = state?.readGame();
    if (resumed) log(`${options.state} is at game ${resumed.id}`);
    await whenAborted(interrupted);
    await arena.close();
    state?.close();
    await closeBackgroundLog();
  });

/** The settings in the state file still apply, except where a flag is given again. */
function resumeSettings(state: ArenaState, flags: ArenaSettings, isGiven: (name: string) => boolean): ArenaSettings {
  const { seed, firstGame, games, rivals, speed, period } = flags;
  const stored = state.readGame() && state.readSettings();
  const kept = Object.fromEntries(Object.entries(stored ?? {}).filter(([name]) => !isGiven(name)));
  const settings = { seed, firstGame, games, rivals, speed, period, ...kept };
  if (stored && settings.firstGame !== stored.firstGame)
    throw new InputError(`the contest in the state file began at game ${stored.firstGame}: leave out --first-game`);
  state.saveSettings(settings);
  return settings;
}

/** The flags that `arena` and `start` share, and any other of the arena's options. */
export interface ServeOptions extends Omit<ArenaOptions, "run" | "players"> {
  readonly host: string;
  readonly port: number;
  readonly firstGame?: number;
  readonly rival?: ArenaOptions["entered"];
  /** In seconds. */
  readonly startUp?: number;
  readonly players?: ArenaOptions["players"];
  readonly log: (line: string) => void;
}

/** Plays an arena's rivals, and serves it over HTTP. */
export async function serveArena(options: ServeOptions): Promise<{ port: number; close(): Promise<void> }> {
  const { host, port, firstGame, rival, startUp, players = PRACTICE_PLAYERS, log } = options;
  const runner = new Runner({ isBackground: players.size > CROWD });
  const startUpMs = startUp === undefined ? undefined : startUp * 1000;
  // The roster shares one thread. Only a rival that the user has entered plans up to the deadline, and it has its own.
  const inTurn = pLimit(1);
  const run: RunPlanner = (planner, task) =>
    task.hasDeadline ? runner.run(planner, { ...task, startUpMs }) : inTurn(runner.run, planner, task);
  runner.prepare(["raceline", ...(rival ?? []).map(({ planner }) => planner)], 1);

  // A rival's failure is logged once, until it fails in another way.
  const lastFailures = new Map<string, string | undefined>();
  const onRivalFailure: ArenaOptions["onRivalFailure"] = (name, gameId, result) => {
    if (lastFailures.get(name) !== result.failure?.kind)
      log(`warning: in game ${gameId}, the rival ${name} failed: ${describeTrouble(result)}`);
    lastFailures.set(name, result.failure?.kind);
  };
  const arena = openArena({
    ...options,
    players,
    run,
    onRivalFailure,
    entered: rival,
    firstGameId: firstGame,
    swaggerFolder: join(BUILD_FOLDER, "swagger-ui"),
  });
  const listener = await explainListening(host, port, listen(arena.handle, port, host));
  return {
    port: listener.port,
    close: async () => void (await Promise.all([listener.close(), arena.close(), runner.close()])),
  };
}
