/**
 * What a table of results can leave open. The reader then makes an assumption and warns of it, or refuses the file.
 * Each choice is a flag of `slalom import` and a field of the upload form, under the same name.
 */
import * as z from "zod";

export const CHOICES = z.object({
  sheet: z.string().optional(),
  /** Whether a double quote encloses a cell, as in CSV, or is ordinary text. */
  quotes: z.enum(["csv", "text"]).optional(),
  apostrophes: z.enum(["keep", "remove"]).optional(),
  markup: z.enum(["keep", "remove"]).optional(),
  lookalikes: z.enum(["keep", "merge"]).optional(),
});

type Choices = Readonly<z.infer<typeof CHOICES>>;

export interface Chooser {
  /** The user's answers to what a table leaves open. Undefined where the command has no way to give any. */
  readonly choices?: Choices;
  /** Whether the user gives those answers in the upload form, and not as flags. */
  readonly isUpload?: boolean;
}

/** A further sentence for a message, such as ". To keep it, add --markup keep". It is empty if the user has no such choice. */
export function offerChoice<Name extends keyof Choices>(
  file: Chooser,
  purpose: string,
  name: Name,
  value: NonNullable<Choices[Name]>,
): string {
  if (!file.choices) return "";
  if (file.isUpload) return `. ${purpose}, set the field "${name[0]?.toUpperCase()}${name.slice(1)}" to "${value}"`;
  return `. ${purpose}, add --${name} ${/^\w+$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`}`;
}
