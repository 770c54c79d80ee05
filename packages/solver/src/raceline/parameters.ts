// The tunable constants of `raceline`. This file has no imports, so that a browser can load it too.

interface Parameter {
  readonly default: number;
  readonly min: number;
  readonly max: number;
  readonly isWhole: boolean;
  readonly description: string;
}

export const RACELINE_PARAMETERS = {
  width: { default: 200, min: 1, max: 256, isWhole: true, description: "The most moves that a pass solves a layer" },
} as const satisfies Record<string, Parameter>;

/** Settings of earlier releases, which are still accepted. A setting with no replacement has no effect. */
export const RELEASED_SETTINGS: Readonly<
  Record<string, { readonly min: number; readonly max: number; readonly replacedBy?: string }>
> = {
  tables: { min: 1, max: 4 },
  noise: { min: 0, max: 5 },
  greed: { min: 0, max: 2 },
  ties: { min: 1, max: 400 },
};
