import type { Command } from "@commander-js/extra-typings";
import { listen, openArena } from "@slalom/arena";
import type { ArenaSettings, ArenaState } from "@slalom/db/arena-state";
import { loadFile, readGames, readUsers } from "@slalom/formats";
import { InputError } from "@slalom/runtime";
import { TIMELINE } from "@slalom/sim";
import { PlannerPool } from "@slalom/solver";
import { SWAGGER_FOLDER } from "../build-files";
import { enterRivals } from "../local-planners";
import { firstGameOption, gamesOption, rivalsOption, speedOption } from "../options/arena";
import { addFaultOptions, parseFaults } from "../options/faults";
import { rivalOption } from "../options/planners";
import { encodingOption, hostOption, numberIn, parsePort, seedOption, startUpOption } from "../options/shared";
import { closeBackgroundLog, logInBackground as log } from "../output/background-log";
import { PRACTICE_PLAYERS, PRACTICE_USER } from "../practice-user";
import { tellSupervisor } from "../processes/messages";
import { explainListening, formatAddress } from "../processes/ports";
import { watchInterruption, whenAborted } from "../processes/signals";

const DAY_SECONDS = 86_400;
/** More users than this can keep much of a core busy, so their calls come before the rivals' planning. */
const CROWD = 20;

export function register(program: Command): void {
  const command = program
    .command("arena")
    .description("serve a practice contest with simulated rivals, on the same routes as the official server")
    .option("--port <port>", "the port", parsePort, 8080)
    .addOption(hostOption)
    .option(
      "--users <file>",
      `a user id and a token on each line (default: one user, with TOKEN=${PRACTICE_USER.token})`,
    )
    .addOption(encodingOption)
    .addOption(rivalsOption)
    .addOption(rivalOption)
    .addOption(startUpOption)
    .option("--state <file>", "keep the contest in this SQLite file, and go on with it after a restart")
    .addOption(gamesOption)
    .addOption(firstGameOption)
    .option("--games-file <file>", "play these games in turn, in place of generated ones")
    .addOption(speedOption)
    .addOption(seedOption)
    .option("--countdown <seconds>", "the wait before the first game", numberIn(0, DAY_SECONDS), 2);
  addFaultOptions(command)
    .option(
      "--period <seconds>",
      "the time between the starts of two games; 18.07 imitates a server that is catching up",
      numberIn(18.01, 30),
      TIMELINE.period / 1000,
    )
    .option("--skew <seconds>", "how far the arena's clock is off", numberIn(-DAY_SECONDS, DAY_SECONDS), 0)
    .action(async (options) => {
      const { host, port } = options;
      const interrupted = watchInterruption();
      const warn = (message: string): void => log(`warning: ${message}`);
      const players = options.users
        ? await readUsers(await loadFile(options.users, "users", options.encoding, warn))
        : PRACTICE_PLAYERS;
      const given = options.gamesFile
        ? readGames(await loadFile(options.gamesFile, "games", options.encoding, warn))
        : [];
      const state = options.state ? (await import("@slalom/db/arena-state")).ArenaState.open(options.state) : undefined;
      const isGiven = (name: string): boolean => command.getOptionValueSource(name) === "cli";
      const { seed, firstGame, games, rivals, speed, period } = state
        ? resumeSettings(state, options, isGiven)
        : options;
      const { entered } = enterRivals(options.rival, "included", options.startUp, log);
      const solver = new PlannerPool({ threads: 1, isBackground: players.size > CROWD });
      const arena = openArena({
        players,
        solver,
        rivals,
        games,
        speed,
        seed,
        entered,
        state,
        swaggerFolder: SWAGGER_FOLDER,
        firstGameId: firstGame,
        givenGames: given.map(({ targets }) => targets),
        countdown: Math.round(options.countdown * 1000),
        period: period * 1000,
        skew: options.skew * 1000,
        faults: parseFaults(options),
      });
      const listener = await explainListening(host, port, listen(arena.handle, port, host));
      const sizes = `users: ${players.size}, rivals: ${rivals + entered.length}, games: ${games}, seed: ${seed}`;
      log(`Arena:     ${formatAddress(host, listener.port)} (${sizes})`);
      const resumed = state?.readGame();
      if (resumed) log(`${options.state} is at game ${resumed.id}`);
      tellSupervisor("ready");
      await whenAborted(interrupted);
      await Promise.all([listener.close(), arena.close()]);
      state?.close();
      await closeBackgroundLog();
    });
}

/** The settings in the state file still apply, except where a flag is given again. */
function resumeSettings(state: ArenaState, flags: ArenaSettings, isGiven: (name: string) => boolean): ArenaSettings {
  const stored = state.readGame() && state.readSettings();
  const choose = (name: keyof ArenaSettings): number => (stored && !isGiven(name) ? stored : flags)[name];
  if (stored && choose("firstGame") !== stored.firstGame)
    throw new InputError(`the contest in the state file began at game ${stored.firstGame}: leave out --first-game`);
  const settings = {
    seed: choose("seed"),
    firstGame: choose("firstGame"),
    games: choose("games"),
    rivals: choose("rivals"),
    speed: choose("speed"),
    period: choose("period"),
  };
  state.saveSettings(settings);
  return settings;
}
