/** Reads request bodies, and refuses bad ones in the words and the order of the official server. */
import { isDecimal, makePointSchema } from "@slalom/protocol";
import {
  isInBounds,
  isLegalOptional,
  MAX_OPTIONAL,
  MAX_RADIUS,
  MAX_REQUIRED,
  PLAN_LENGTH,
  parsePoint,
  type WireGame,
  type WirePoint,
} from "@slalom/sim";
import * as z from "zod";
import { makeErrorReply } from "./error-reply";

/** The official server turns JSON numbers and booleans into strings before it looks at them. */
const anyScalar = z.custom((value) => value !== undefined && typeof value !== "object");
const scalar = anyScalar.transform(String);
const point = makePointSchema(scalar);
const angles = z.array(anyScalar).transform((values) => values.map(String));
const evalRequest = z.object({
  checkpoint_size: scalar,
  required: z.array(point),
  optional: z.array(point),
  plan: angles,
});

/** A body of ten thousand nulls need not get ten thousand complaints. */
const MAX_VALIDATION_ERRORS = 20;

export function readInteger(name: string, text: string): number {
  if (/^\s*[+-]?\d+\s*$/.test(text)) return Number(text);
  throw makeErrorReply(422, [{ loc: ["path", name], msg: "value is not a valid integer", type: "type_error.integer" }]);
}

export async function readOptional(request: Request): Promise<WirePoint> {
  const target = await readBody(request, point);
  checkDecimals([target.x, target.y]);
  if (!isLegalOptional(parsePoint(target))) throw makeErrorReply(400, "not satisfy constraint");
  return target;
}

/** A short plan passes here: the official server notices that only after the rate limiter. */
export async function readPlan(request: Request): Promise<string[]> {
  const plan = await readBody(request, angles);
  if (plan.length > PLAN_LENGTH) throw makeErrorReply(404, "invalid plan length");
  checkDecimals(plan);
  if (!plan.map(Number).every(isInBounds)) throw makeErrorReply(400, "not satisfy constraint");
  return plan;
}

export async function readEval(request: Request): Promise<WireGame & { plan: string[] }> {
  const body = await readBody(request, evalRequest);
  const { checkpoint_size, required, optional, plan } = body;
  checkDecimals([checkpoint_size]);
  if (!(Number(checkpoint_size) > 0 && Number(checkpoint_size) <= MAX_RADIUS))
    throw makeErrorReply(400, "invalid checkpoint_size");
  if (required.length < 1 || required.length > MAX_REQUIRED) throw makeErrorReply(404, "invalid required length");
  if (optional.length > MAX_OPTIONAL) throw makeErrorReply(404, "invalid optional length");
  if (plan.length > PLAN_LENGTH) throw makeErrorReply(404, "invalid plan length");
  const numbers = [...[...required, ...optional].flatMap(({ x, y }) => [x, y]), ...plan];
  checkDecimals(numbers);
  if (!numbers.map(Number).every(Number.isFinite)) throw makeErrorReply(400, "not satisfy constraint");
  return body;
}

function checkDecimals(texts: readonly string[]): void {
  if (!texts.every(isDecimal)) throw makeErrorReply(400, "invalid number format");
}

async function readBody<T>(request: Request, schema: z.ZodType<T>): Promise<T> {
  const text = await request.text();
  const isJson = /^application\/(.+\+)?json\s*(;|$)/i.test(request.headers.get("content-type") ?? "application/json");
  const body = text === "" ? undefined : isJson ? parseJson(text) : text;
  const { data, error } = schema.safeParse(body, { reportInput: true });
  if (error) throw makeErrorReply(422, error.issues.slice(0, MAX_VALIDATION_ERRORS).map(toValidationError));
  return data;
}

/** An error of shape, as pydantic words it. */
function toValidationError(issue: z.core.$ZodIssue): object {
  const loc = ["body", ...issue.path];
  if (issue.input === undefined) return { loc, msg: "field required", type: "value_error.missing" };
  if (issue.input === null) return { loc, msg: "none is not an allowed value", type: "type_error.none.not_allowed" };
  if (issue.code !== "invalid_type") return { loc, msg: "str type expected", type: "type_error.str" };
  const kind = issue.expected === "array" ? "list" : "dict";
  return { loc, msg: `value is not a valid ${kind}`, type: `type_error.${kind}` };
}

function parseJson(doc: string): unknown {
  try {
    return JSON.parse(doc);
  } catch (error) {
    const pos = Number(/position (\d+)/.exec(String(error))?.[1] ?? doc.length);
    const lines = doc.slice(0, pos).split("\n");
    const ctx = { msg: "Expecting value", doc, pos, lineno: lines.length, colno: (lines.at(-1)?.length ?? 0) + 1 };
    const msg = `${ctx.msg}: line ${ctx.lineno} column ${ctx.colno} (char ${pos})`;
    throw makeErrorReply(422, [{ loc: ["body", pos], msg, type: "value_error.jsondecode", ctx }]);
  }
}
