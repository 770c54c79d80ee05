/** The eight routes as an OpenAPI 3.1 document, made from the Zod schemas. */
import { BOUND, CONTEST_RADIUS, MAX_RADIUS, PLAN_LENGTH } from "@slalom/sim";
import * as z from "zod";
import { type ApiRoute, ERROR_REPLY, REPLIES, REQUESTS } from "./schemas";

const PARAMETERS = {
  token: z.string().meta({ description: "Your token", example: "practice" }),
  game_id: z.int().meta({ description: "A game's id", example: 1 }),
  user_id: z.string().meta({ description: "A player's user id" }),
  submit_at: z.int().meta({ description: "The timestamp of a plan of your own, or 0 for anyone's best", example: 0 }),
};

interface Operation {
  readonly summary: string;
  /** After the token. */
  readonly parameters?: readonly (keyof typeof PARAMETERS)[];
  readonly request?: { readonly schema: z.ZodType; readonly example: unknown };
}

const POINT = { x: "2", y: "0" };
const OPERATIONS: Readonly<Record<ApiRoute, Operation>> = {
  state: { summary: "The game's targets, and the milliseconds left to the reveal and the deadline" },
  optional: {
    summary: `Place an optional target, strictly within ±${BOUND} and at least 1 from the origin`,
    parameters: ["game_id"],
    request: { schema: REQUESTS.optional, example: POINT },
  },
  plan: {
    summary: `Submit ${PLAN_LENGTH} angles, each strictly within ±${BOUND}`,
    parameters: ["game_id"],
    request: { schema: REQUESTS.plan, example: Array(PLAN_LENGTH).fill("0") },
  },
  eval: {
    summary: `Score any plan on any targets, with a radius of up to ${MAX_RADIUS}`,
    request: {
      schema: REQUESTS.eval,
      example: { checkpoint_size: `${CONTEST_RADIUS}`, required: [POINT], optional: [], plan: ["0", "0"] },
    },
  },
  ranking: { summary: "The standings" },
  history: { summary: "Each finished game, newest first, with your rank and score" },
  game: { summary: "A finished game's ranking, and your submissions", parameters: ["game_id"] },
  result: { summary: "A plan, with its game and its steps", parameters: ["game_id", "user_id", "submit_at"] },
};

const ERRORS = {
  400: "A number is malformed or out of range, or the call lost the race for the rate limiter's slot",
  404: "The token, game, player or plan is unknown, or a list has the wrong length",
  422: "The body or a parameter has the wrong shape",
};

function makeJsonSchema(schema: z.ZodType): object {
  const { $schema, ...rest } = z.toJSONSchema(schema, { io: "input" });
  return rest;
}

const makeJsonContent = (schema: z.ZodType, example?: unknown): object => ({
  "application/json": { schema: makeJsonSchema(schema), example },
});

export function makeOpenApi(): object {
  const errors = Object.entries(ERRORS).map(([status, description]) => [
    status,
    { description, content: makeJsonContent(ERROR_REPLY) },
  ]);
  const paths = Object.entries(OPERATIONS).map(([route, { summary, parameters = [], request }]) => {
    const names = ["token", ...parameters] as const;
    const operation = {
      operationId: route,
      summary,
      parameters: names.map((name) => ({
        name,
        in: "path",
        required: true,
        schema: makeJsonSchema(PARAMETERS[name]),
        ...PARAMETERS[name].meta(),
      })),
      requestBody: request && { required: true, content: makeJsonContent(request.schema, request.example) },
      responses: {
        200: { description: "Success", content: makeJsonContent(REPLIES[route as ApiRoute]) },
        ...Object.fromEntries(errors),
      },
    };
    return [`/api/${route}/${names.map((name) => `{${name}}`).join("/")}`, { [request ? "post" : "get"]: operation }];
  });
  return {
    openapi: "3.1.0",
    info: {
      title: "Slalom arena",
      version: "1",
      description:
        "The protocol of the Tenka1 Game Battle Contest 2024. Each route takes one call a second from each user.",
    },
    paths: Object.fromEntries(paths),
  };
}
