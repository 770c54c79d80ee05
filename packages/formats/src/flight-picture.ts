/** Draws a plan being flown, as an SVG file that animates itself. It has no script, so it also plays in a README. */
import {
  AT_REST,
  advance,
  BOUND,
  computeThrust,
  distance,
  type Evaluation,
  evaluate,
  type Game,
  groupTargets,
  listTargets,
  nameOfTarget,
  type Plan,
  type Point,
  type Target,
} from "@slalom/sim";

const PIXELS_PER_UNIT = 22;
/** The picture shows the field and this margin around it, since a flight may leave the field. */
const HALF_WIDTH = (BOUND + 2) * PIXELS_PER_UNIT;
const CAPTION_HEIGHT = 56;
const STEPS_PER_SECOND = 7;
/** The final score stays for this long before the flight starts again. */
const PAUSE_STEPS = 20;
const SAMPLES_PER_STEP = 3;
const TRAIL_PIXELS = 420;
/** Targets that are nearer to each other than this share one label. */
const LABEL_PIXELS = 14;
const COLOURS = {
  page: "#0f172a",
  line: "#334155",
  text: "#e2e8f0",
  mass: "#4ade80",
  thrust: "#f87171",
  required: "#38bdf8",
  optional: "#fbbf24",
};

/** A value of an attribute, and the time in steps at which it is reached. */
type Keyframe = readonly [time: number, value: string | number];
type Animate = (attribute: string, mode: "linear" | "discrete", keyframes: readonly Keyframe[], tag?: string) => string;

const round = (value: number): number => Number(value.toFixed(1));
const toPixels = ({ x, y }: Point): string => `${round(x * PIXELS_PER_UNIT)},${round(-y * PIXELS_PER_UNIT)}`;

export function drawFlight(game: Game, plan: Plan): string {
  const evaluation = evaluate(game, plan);
  const animate = makeAnimator(plan.length + PAUSE_STEPS);
  const width = 2 * HALF_WIDTH;
  const height = width + CAPTION_HEIGHT;
  const field = BOUND * PIXELS_PER_UNIT;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="14" fill="${COLOURS.text}">`,
    `<title>A plan of ${plan.length} steps that scores ${evaluation.score}</title>`,
    `<rect width="${width}" height="${height}" rx="12" fill="${COLOURS.page}"/>`,
    `<g transform="translate(${HALF_WIDTH},${HALF_WIDTH + CAPTION_HEIGHT / 2})">`,
    `<rect x="${-field}" y="${-field}" width="${2 * field}" height="${2 * field}" fill="none" stroke="${COLOURS.line}" stroke-dasharray="2 6"/>`,
    drawMass(plan, evaluation, animate),
    ...listTargets(game)
      .map((target) => drawTarget(target, evaluation, animate))
      .reverse(),
    ...groupTargets(game, LABEL_PIXELS / PIXELS_PER_UNIT).map(drawLabel),
    "</g>",
    ...drawScore(evaluation, animate),
    `<text x="20" y="${height - 16}" xml:space="preserve"><tspan fill="${COLOURS.required}">● required, in order</tspan>     <tspan fill="${COLOURS.optional}">● optional, once a lap</tspan>     <tspan fill="${COLOURS.thrust}">▶ engine flame</tspan></text>`,
    "</svg>\n",
  ].join("\n");
}

/** Every animation lasts equally long and repeats, so that all of them stay in step. */
function makeAnimator(loopSteps: number): Animate {
  return (attribute, mode, keyframes, tag = "animate") => {
    const all: Keyframe[] = [...keyframes, [loopSteps, keyframes.at(-1)?.[1] ?? 0]];
    const times = all.map(([time]) => Number((time / loopSteps).toFixed(5))).join(";");
    const values = all.map(([, value]) => value).join(";");
    const duration = round(loopSteps / STEPS_PER_SECOND);
    return `<${tag} attributeName="${attribute}" calcMode="${mode}" dur="${duration}s" repeatCount="indefinite" keyTimes="${times}" values="${values}"/>`;
  };
}

/** The whole trajectory as a faint line, the latest part of it as a bright trail, and the mass with its flame. */
function drawMass(plan: Plan, { steps }: Evaluation, animate: Animate): string {
  const positions: Keyframe[] = [[0, toPixels(AT_REST.p)]];
  const trailOffsets: Keyframe[] = [[0, TRAIL_PIXELS]];
  let path = `M${toPixels(AT_REST.p)}`;
  let length = 0;
  let previous = AT_REST.p;
  for (const [step, angle] of plan.entries()) {
    const start = steps[step - 1] ?? AT_REST;
    for (let sample = 1; sample <= SAMPLES_PER_STEP; sample++) {
      const share = sample / SAMPLES_PER_STEP;
      const { p } = advance(start, computeThrust(angle), share);
      length += distance(previous, p) * PIXELS_PER_UNIT;
      previous = p;
      positions.push([step + share, toPixels(p)]);
      trailOffsets.push([step + share, round(TRAIL_PIXELS - length)]);
    }
    // A step is a parabola, which is exactly one quadratic Bézier curve.
    path += `Q${toPixels({ x: start.p.x + start.v.x / 2, y: start.p.y + start.v.y / 2 })} ${toPixels(previous)}`;
  }
  const directions = plan.map((angle, step): Keyframe => [step, Math.round((-angle * 180) / Math.PI)]);
  return [
    `<path d="${path}" fill="none" stroke="${COLOURS.line}"/>`,
    `<path d="${path}" pathLength="${round(length)}" fill="none" stroke="${COLOURS.mass}" stroke-width="2" stroke-dasharray="${TRAIL_PIXELS} ${round(length + TRAIL_PIXELS)}">${animate("stroke-dashoffset", "linear", trailOffsets)}</path>`,
    `<g>${animate("transform", "linear", positions, 'animateTransform type="translate"')}`,
    `<path d="M-4,-5L-26,0L-4,5Z" fill="${COLOURS.thrust}">${animate("transform", "discrete", [[0, 0], ...directions], 'animateTransform type="rotate"')}</path>`,
    `<circle r="7" fill="${COLOURS.mass}"/></g>`,
  ].join("\n");
}

/** The keyframes of an opacity that is 1 from one time until another, or until the end. */
const showBetween = (from: number, until: number | null): Keyframe[] =>
  (until === null ? [from] : [from, until]).map((time, i) => [time, 1 - i]);

/** A ring that is filled from the moment the target scores until the lap ends. It is far larger than the real target. */
function drawTarget({ kind, index, ...point }: Target, { laps }: Evaluation, animate: Animate): string {
  const filling = laps.flatMap(({ visits, end }): Keyframe[] => {
    const visit = visits.find((each) => each.kind === kind && each.index === index);
    return visit ? showBetween(visit.time, end) : [];
  });
  return `<circle transform="translate(${toPixels(point)})" r="5" fill="${COLOURS[kind]}" stroke="${COLOURS[kind]}" stroke-width="2" fill-opacity="0">${animate("fill-opacity", "discrete", [[0, 0], ...filling])}</circle>`;
}

/** A joined label stands above its highest target, and runs to the left near the right edge. */
function drawLabel(group: [Target, ...Target[]]): string {
  const names = group.map(({ kind, index }) => `<tspan fill="${COLOURS[kind]}">${nameOfTarget(kind, index)}</tspan>`);
  const top = group.reduce((a, b) => (b.y > a.y ? b : a));
  const place = group.length > 1 && top.x > BOUND / 2 ? 'x="-8" text-anchor="end"' : 'x="8"';
  return `<text transform="translate(${toPixels(top)})" ${place} y="-7">${names.join(", ")}</text>`;
}

/** SVG cannot animate a text's content, so each score is a text of its own that shows for a while. */
function drawScore({ visits }: Evaluation, animate: Animate): string[] {
  return [0, ...visits.map(({ time }) => time)].map((from, score) => {
    const until = visits[score]?.time ?? null;
    const showing = animate("opacity", "discrete", [[0, 0], ...showBetween(from, until)]);
    // A viewer that does not animate shows the final score.
    return `<text x="20" y="32" font-size="20" opacity="${until === null ? 1 : 0}">Score ${score}${showing}</text>`;
  });
}
