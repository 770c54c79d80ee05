export const US = "var(--color-us)";
export const MUTED = "var(--color-muted)";
export const INK = "var(--color-ink)";

/** For one rival alone, such as a ghost. */
export const RIVAL = "light-dark(#b87800, #e69f00)";
/** Each hue is used once. The first three are Okabe and Ito's, for colour-blind readers. Blue is ours alone. */
const RIVALS = [
  RIVAL,
  "#009e73",
  "#cc79a7",
  "light-dark(#9b111e, #e5383b)",
  "light-dark(#5b21b6, #9d6bff)",
  "light-dark(#4d4d4d, #8c8c8c)",
  "light-dark(#8fbf00, #f0e442)",
] as const;

export interface LineStyle {
  readonly colour: string;
  readonly dashes?: string;
}

/** The style of the rival with this index. Past the last colour, lines are dashed. */
export function getRivalStyle(index: number): LineStyle {
  const round = Math.floor(index / RIVALS.length);
  return { colour: RIVALS[index % RIVALS.length] ?? RIVAL, dashes: round === 0 ? undefined : `${2 * round + 2} 3` };
}

/** How the steps of a track are coloured. `stops` are for the legend, from `low` to `high`. */
export interface ColourScale {
  readonly low: string;
  readonly high: string;
  readonly stops: readonly string[];
}

/** Few passes are faster than this, in field units a step. */
const TOP_SPEED = 4;
/** A stretch that loses or gains this many steps has the strongest colour. */
const LARGE_LOSS = 0.5;

/** From blue at rest, through green and yellow, to red at the top speed. */
export function getSpeedColour(speed: number): string {
  return `oklch(0.68 0.17 ${Math.round(265 - 240 * Math.min(1, speed / TOP_SPEED))})`;
}

/** Blue for time gained, grey for none, and red for time lost. */
export function getLossColour(steps: number): string {
  const strength = Math.min(1, Math.abs(steps) / LARGE_LOSS);
  return `oklch(0.66 ${(0.21 * strength).toFixed(3)} ${steps > 0 ? 27 : 250})`;
}

export const SPEED_SCALE: ColourScale = {
  low: "speed 0",
  high: `${TOP_SPEED}`,
  stops: [0, 0.25, 0.5, 0.75, 1].map((share) => getSpeedColour(share * TOP_SPEED)),
};
export const LOSS_SCALE: ColourScale = {
  low: "time gained",
  high: "time lost",
  stops: [-LARGE_LOSS, 0, LARGE_LOSS].map(getLossColour),
};
