// In syntax that any Node with modules can read, since its job is to turn away the ones that are too old.

/**
 * @param {string} version
 * @returns {string | undefined} What to tell the user, if this version will not do.
 */
export function checkNodeVersion(version) {
  const parts = version.split(".").map(Number);
  const value = Number(parts[0]) * 1000 + Number(parts[1]);
  if (value >= 24000 || (value >= 22012 && value < 23000) || (value >= 20019 && value < 21000)) return undefined;
  return `Slalom needs Node 20 (from 20.19), 22 (from 22.12), or 24 or later, and this is ${version}: install one from nodejs.org`;
}
