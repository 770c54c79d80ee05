// Lists what programs can depend on: commands, flags, JSON fields, CSV columns, the library's exports and the routes.
import { copyFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { Command } from "@commander-js/extra-typings";
import { json, output, queryPath, SLALOM, slalom, startWeb } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";

const GAME = { contestId: 1, gameId: 2 };
const TINY_GAME = "0.01 1 0 0 1 1";
const QUERIES = {
  "contests.all": undefined,
  "contests.overview": GAME,
  "games.all": GAME,
  "games.byId": GAME,
  "games.byPlayer": { ...GAME, player: "slalom" },
  "games.notes": GAME,
  "games.planners": GAME,
  "live.bot": undefined,
  "live.game": GAME,
  "playground.generate": { family: "mixed", seed: 1 },
  "runs.all": undefined,
  "runs.compare": { a: { runId: 1, side: 0 }, b: { runId: 1, side: 1 } },
  "runs.game": { runId: 1, index: 0 },
  "runs.ranking": { runId: 1 },
  session: undefined,
  "standings.outlook": GAME,
  "standings.race": { ...GAME, players: ["slalom"], from: 1, to: 3 },
  "standings.whatIf": GAME,
  "standings.series": { ...GAME, players: ["slalom"] },
  "standings.table": { ...GAME, upTo: 1 },
};
const MUTATIONS = {
  "contests.choosePlayer": { contestId: 2, player: "a" },
  "contests.rename": { ...GAME, name: "Renamed" },
  "games.saveNote": { ...GAME, note: "A note" },
  "live.order": { isPaused: true, planner: "beam", policy: "corner" },
  "playground.ceiling": TINY_GAME,
  "playground.readGame": TINY_GAME,
  "playground.readPlan": "0\n1",
  "runs.saveNote": { runId: 1, note: "A note" },
  "runs.delete": { runId: 2 },
};
const STREAMS = {
  "live.changes": undefined,
  "playground.solve": { game: TINY_GAME, planner: "sample", seconds: 1, seed: 1 },
};
const PAGES =
  "/ /live /standings /outlook /games /games/2 /analytics /playground /experiments /experiments/game /contests /bot";
const TWO_PLAYERS = "game_id,rank,user_id,score\n1,1,a,9\n1,2,b,8";
const TABLES = ["results", "standings", "points"];

/** Each path in a JSON value, with its type. A null says nothing of the type, and is left out. */
function listFields(value, path = "") {
  if (value === null || value === undefined) return [];
  if (Array.isArray(value)) return value.flatMap((item) => listFields(item, `${path}[]`));
  if (typeof value !== "object") return [`${path}:${typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => listFields(item, `${path}.${key}`));
}

const listFlags = (help) => help.match(/(?<=^ {2}(-\w, )?)--?[\w-]+( <)?/gm).map((flag) => flag.replace(" <", "="));

function* readCommands({ commands }, prefix) {
  for (const command of commands) {
    yield [`${prefix} ${command.name()}`, listFlags(command.helpInformation())];
    yield* readCommands(command, `${prefix} ${command.name()}`);
  }
}

/** The built command says which commands exist. Their flags are read in this process, which saves starting each one. */
async function* readHelp() {
  const help = await output(["--help"]);
  yield ["slalom", listFlags(help)];
  const program = new Command();
  for (const [, name] of help.matchAll(/^ {2}(?!help)([a-z]+) /gm))
    (await import(`../../apps/cli/src/commands/${name}.ts`)).register(program);
  yield* readCommands(program, "slalom");
}

async function* readOutputs(db) {
  const game = scratch("game.json");
  const plan = scratch("plan.json");
  writeFileSync(game, await output(["export", "game", "--db", db]));
  writeFileSync(plan, await output(["solve", game, "--planner", "sample"]));
  yield ["eval --json", listFields(await json(["eval", game, plan, "--json"]))];
  writeFileSync(game, TINY_GAME);
  yield ["ceiling --json", listFields(await json(["ceiling", game, "--json"]))];
  yield ["status --json", listFields(JSON.parse((await slalom(["status", "--json", "--db", db])).stdout))];
  for (const command of [
    ...[
      "standings --json",
      "contests --json",
      "runs --json",
      "runs 1 --json",
      "export game",
      "export plan",
      "export archive",
    ],
    ...TABLES.map((table) => `export ${table} --format json`),
    "bench --planner sample --games 2 --seed 1 --json",
    "compare sample stop-and-go --games 2 --seed 1 --sequential --json",
    "compare sample stop-and-go sample:seed=1 --games 2 --seed 1 --json",
  ])
    yield [command, listFields(await json([...command.split(" "), "--db", db]))];
}

async function* readRoutes(db) {
  const { url } = await startWeb(db);
  const post = (path, body) =>
    fetch(url + path, { method: "POST", headers: { "content-type": "application/json" }, body });
  const readFields = async (response) => [
    `${response.status}`,
    ...listFields((await response.json()).result?.data.json),
  ];
  for (const [name, input] of Object.entries(QUERIES))
    yield [name, await readFields(await fetch(url + queryPath(name, input)))];
  const { submissions } = (await (await fetch(url + queryPath("games.byId", GAME))).json()).result.data.json;
  const submitted = { ...GAME, submissionId: submissions.findLast(({ hasPlan }) => hasPlan).id };
  yield ["games.submittedPlan", await readFields(await fetch(url + queryPath("games.submittedPlan", submitted)))];
  yield ["/api/health", listFields(await (await fetch(`${url}/api/health`)).json())];
  yield ["/api/import", listFields(await (await post("/api/import", TWO_PLAYERS)).json())];
  for (const [name, input] of Object.entries(MUTATIONS))
    yield [name, await readFields(await post(`/api/trpc/${name}`, JSON.stringify({ json: input })))];
  // Contest 1 is over, so it has no rank that is still needed.
  yield ["standings.outlook", await readFields(await fetch(url + queryPath("standings.outlook", { contestId: 2 })))];
  for (const [name, input] of Object.entries(STREAMS)) {
    let text = "";
    for await (const chunk of (await fetch(url + queryPath(name, input))).body) {
      text += Buffer.from(chunk);
      if (/"json".*\n/.test(text)) break;
    }
    yield [name, listFields(JSON.parse(/\{"json".*/.exec(text)[0]).json)];
  }
  for (const table of TABLES) {
    const text = await (await fetch(`${url}/api/export/1/${table}.csv`)).text();
    yield [`/api/export/1/${table}.csv`, [text.split(/\r?\n/)[0]]];
  }
  for (const path of [...PAGES.split(" "), "/api/export/1/archive.json", "/api/export/1/results.xlsx"])
    yield [path, [`${(await fetch(url + path)).status}`]];
}

async function* readLibrary() {
  for (const [name, value] of Object.entries(await import(pathToFileURL(join(dirname(SLALOM), "library.js")).href))) {
    const isClass = /^class\b/.test(value);
    yield [
      `import ${name}`,
      isClass ? Object.getOwnPropertyNames(value.prototype).filter((each) => each !== "run") : [typeof value],
    ];
  }
}

/** By command, route or export: its flags, fields or methods. Outputs are those for the database of 0.2.0. */
export async function readSurface() {
  const db = scratch("slalom.db");
  const surface = {};
  copyFileSync("fixtures/second-release/slalom.db", db);
  for (const part of [readHelp(), readOutputs(db), readRoutes(db), readLibrary()])
    for await (const [name, items] of part) surface[name] = [...new Set([...(surface[name] ?? []), ...items])];
  return surface;
}
