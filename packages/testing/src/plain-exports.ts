import type { Plugin } from "vitest/config";

/** Runs at the end of a module. An export that is still undefined, as in a cycle of imports, keeps its getter. */
const EPILOGUE = `
for (const [name, value] of Object.entries(__vite_ssr_exports__))
  if (value !== undefined) Object.defineProperty(__vite_ssr_exports__, name, { value });
// V8 keeps an object without a prototype as a hash table, until it serves as a prototype itself.
for (const _ in Object.create(__vite_ssr_exports__));
`;

/**
 * Vitest reads an imported name through one getter for each module that passes it on, and V8 can inline none of them.
 * That makes hot loops several times slower than in the build, so this turns a loaded module's exports into plain values.
 */
export const plainExports: Plugin = {
  name: "plain-exports",
  enforce: "post",
  transform(code, id) {
    if (!/\/src\/.*(?<!\.test)\.tsx?$/.test(id)) return;
    if (/^export (let|var) /m.test(code)) this.error("tests would not see later values of an exported variable");
    return { code: code + EPILOGUE, map: null };
  },
};
