export const US = "var(--color-us)";
export const MUTED = "var(--color-muted)";
export const INK = "var(--color-ink)";

/** The hues around orange are ours alone. */
const [FIRST_HUE, HUES] = [95, 265];

/** A player's colour comes from the name, so it is the same on every page and in every contest. */
export function colourOf(player: string, us: string | null): string {
  if (player === us) return US;
  let hash = 0x811c9dc5;
  for (const char of player) hash = Math.imul(hash ^ (char.codePointAt(0) ?? 0), 0x01000193) >>> 0;
  // Names that differ only at the end, as the rivals' do, would otherwise get like hues.
  hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) >>> 8;
  const [hue, shade] = [FIRST_HUE + (hash % HUES), ((hash >>> 12) % 3) * 0.07];
  return `light-dark(oklch(${(0.48 + shade).toFixed(2)} 0.15 ${hue}), oklch(${(0.68 + shade).toFixed(2)} 0.13 ${hue}))`;
}

/** Few passes are faster than this, in field units a step. */
export const TOP_SPEED = 4;

/** From blue at rest, through green and yellow, to red at the top speed. */
export function colourOfSpeed(speed: number): string {
  return `oklch(0.68 0.17 ${Math.round(265 - 240 * Math.min(1, speed / TOP_SPEED))})`;
}
