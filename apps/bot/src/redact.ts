/** Puts each secret's name in place of its value. */
export function redact(text: string, secrets: Readonly<Record<string, string>>): string {
  return Object.entries(secrets).reduce((rest, [name, value]) => rest.replaceAll(value, name), text);
}
