export const US = "var(--color-us)";
export const MUTED = "var(--color-muted)";
export const INK = "var(--color-ink)";

/** After Okabe and Ito, and Tol, whose colours stay apart for colour-blind readers. Blue is ours alone. */
const RIVALS = ["#e69f00", "#009e73", "#cc79a7", "#d55e00", INK, "light-dark(#882255, #f0e442)", "#999999"] as const;
/** For one rival alone, such as a ghost. */
export const RIVAL = "light-dark(#b87800, #e69f00)";

export interface LineStyle {
  readonly colour: string;
  readonly dashes?: string;
}

/** A style each for the players of one chart, in their order. Past the last colour, lines are dashed. */
export function stylesOf(players: readonly string[], us: string | null): Map<string, LineStyle> {
  const rivals = players.filter((player) => player !== us);
  return new Map(
    players.map((player) => {
      const i = rivals.indexOf(player);
      const dashes = i < RIVALS.length ? undefined : `${2 * Math.floor(i / RIVALS.length) + 3} 3`;
      return [player, { colour: i < 0 ? US : (RIVALS[i % RIVALS.length] ?? INK), dashes }];
    }),
  );
}

/** Few passes are faster than this, in field units a step. */
export const TOP_SPEED = 4;

/** From blue at rest, through green and yellow, to red at the top speed. */
export function colourOfSpeed(speed: number): string {
  return `oklch(0.68 0.17 ${Math.round(265 - 240 * Math.min(1, speed / TOP_SPEED))})`;
}
