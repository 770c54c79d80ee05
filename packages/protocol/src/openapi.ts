/** The eight routes as an OpenAPI 3.1 document, made from the Zod schemas. */
import { BOUND, MAX_OPTIONAL, MAX_RADIUS, MAX_REQUIRED, PLAN_LENGTH } from "@slalom/sim";
import * as z from "zod";
import { type ApiRoute, DECIMAL, makePointSchema, REPLIES } from "./schemas";

const PARAMETERS = {
  token: z.string().meta({ description: "Your token", example: "practice" }),
  game_id: z.int().meta({ description: "A game's id", example: 1 }),
  user_id: z.string().meta({ description: "A player's user id" }),
  submit_at: z.int().meta({ description: "The timestamp of a plan of your own, or 0 for anyone's best", example: 0 }),
};

/** The server takes a JSON number in place of a string. */
const NUMBER = z.union([DECIMAL, z.number()]);
const TARGET = makePointSchema(NUMBER);
const POINT = { x: "2", y: "0" };
const EVAL_REQUEST = z.object({
  checkpoint_size: NUMBER,
  required: z.array(TARGET).min(1).max(MAX_REQUIRED),
  optional: z.array(TARGET).max(MAX_OPTIONAL),
  plan: z.array(NUMBER).max(PLAN_LENGTH),
});
const COMPLAINT = z.object({ loc: z.array(z.union([z.string(), z.int()])), msg: z.string(), type: z.string() });
const ERROR_REPLY = z.object({ detail: z.union([z.string(), z.array(COMPLAINT)]) });

/** `parameters` follow the token. */
type Operation = { summary: string; parameters?: (keyof typeof PARAMETERS)[]; request?: object };

function makeJsonSchema(schema: z.ZodType): object {
  const { $schema, ...rest } = z.toJSONSchema(schema, { io: "input" });
  return rest;
}

const makeContent = (schema: z.ZodType, example?: unknown): object => ({
  content: { "application/json": { schema: makeJsonSchema(schema), example } },
});

const listOperations = (): Record<ApiRoute, Operation> => ({
  state: { summary: "The game's targets, and the milliseconds left to the reveal and the deadline" },
  optional: {
    summary: `Place an optional target, strictly within ±${BOUND} and at least 1 from the origin`,
    parameters: ["game_id"],
    request: makeContent(TARGET, POINT),
  },
  plan: {
    summary: `Submit ${PLAN_LENGTH} angles, each strictly within ±${BOUND}`,
    parameters: ["game_id"],
    request: makeContent(z.array(NUMBER).length(PLAN_LENGTH), Array(PLAN_LENGTH).fill("0")),
  },
  eval: {
    summary: `Score any plan on any targets, with a radius of up to ${MAX_RADIUS}`,
    request: makeContent(EVAL_REQUEST, { checkpoint_size: "0.01", required: [POINT], optional: [], plan: ["0", "0"] }),
  },
  ranking: { summary: "The standings" },
  history: { summary: "Each finished game, newest first, with your rank and score" },
  game: { summary: "A finished game's ranking, and your submissions", parameters: ["game_id"] },
  result: { summary: "A plan, with its game and its steps", parameters: ["game_id", "user_id", "submit_at"] },
});

const ERRORS = {
  400: "A number is malformed or out of range, or the call lost the race for the rate limiter's slot",
  404: "The token, game, player or plan is unknown, or a list has the wrong length",
  422: "The body or a parameter has the wrong shape",
};
const ABOUT = "The protocol of the Tenka1 Game Battle Contest 2024. Each route takes one call a second from each user.";

function describeParameter(name: keyof typeof PARAMETERS): object {
  return { name, in: "path", required: true, schema: makeJsonSchema(PARAMETERS[name]), ...PARAMETERS[name].meta() };
}

export function makeOpenApi(): object {
  const errors = Object.entries(ERRORS).map(([code, description]) => [
    code,
    { description, ...makeContent(ERROR_REPLY) },
  ]);
  const paths = Object.entries(listOperations()).map(([route, { summary, parameters = [], request }]) => {
    const names = ["token", ...parameters] as const;
    const success = { description: "Success", ...makeContent(REPLIES[route as ApiRoute]) };
    const operation = {
      operationId: route,
      summary,
      parameters: names.map(describeParameter),
      requestBody: request && { required: true, ...request },
      responses: { 200: success, ...Object.fromEntries(errors) },
    };
    return [`/api/${route}/${names.map((name) => `{${name}}`).join("/")}`, { [request ? "post" : "get"]: operation }];
  });
  const info = { title: "Slalom arena", version: "1", description: ABOUT };
  return { openapi: "3.1.0", info, paths: Object.fromEntries(paths) };
}
