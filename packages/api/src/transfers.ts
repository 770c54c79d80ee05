/** Uploads and downloads, which are files and so do not go through tRPC. */
import { Readable } from "node:stream";
import { getRun, importContest, makeContestSource, resolveContest } from "@slalom/db";
import { makeRunTable } from "@slalom/experiments/statistics";
import { EXPORT_KINDS, readHistory, writeHistory } from "@slalom/formats/history";
import { MEDIA_TYPES, TABLE_FORMATS, type TableFormat, writeTable } from "@slalom/formats/tables";
import { formatCommand, InputError } from "@slalom/runtime";
import { type Context, Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { MAX_UPLOAD_MIB } from "./limits";
import type { Services } from "./services";

export function makeTransfers({ db }: Pick<Services, "db">): Hono {
  const error = `the file is over the upload limit of ${MAX_UPLOAD_MIB} MiB: use \`${formatCommand("import")}\``;
  const limit = bodyLimit({ maxSize: MAX_UPLOAD_MIB * 2 ** 20, onError: (c) => c.json({ error }, 413) });

  return new Hono()
    .post("/import", limit, async (c) => {
      const fields = Object.fromEntries(Object.entries(c.req.query()).filter(([, value]) => value !== ""));
      const { file = "the upload", name, player, encoding, sheet } = fields;
      const bytes = new Uint8Array(await c.req.arrayBuffer());
      const warnings: string[] = [];
      const content = await readHistory({ name: file, bytes, encoding, sheet, warn: (text) => warnings.push(text) });
      const { contest, isNew, notices } = await importContest(db, content, { name, player });
      return c.json({ contestId: contest.id, isNew, warnings: [...warnings, ...notices] });
    })
    .get("/export/:contest/:file", async (c) => {
      const [name, format] = splitFileName(c.req.param("file"));
      const kind = EXPORT_KINDS.find((each) => each === name && (each !== "archive" || format === "json"));
      if (!kind) throw new InputError("there is no such export");
      const contest = await resolveContest(db, c.req.param("contest"));
      const pieces = writeHistory(makeContestSource(db, contest), kind, format);
      // The contest's own name stays out of the header.
      return sendFile(c, pieces, `contest-${contest.id}-${kind}`, format);
    })
    .get("/export-run/:file", async (c) => {
      const [id, format] = splitFileName(c.req.param("file"));
      if (!/^\d{1,9}$/.test(id)) throw new InputError("there is no such export");
      return sendFile(c, writeTable(makeRunTable(await getRun(db, Number(id))), format), `run-${id}`, format);
    });
}

function splitFileName(file: string): [name: string, format: TableFormat] {
  const format = TABLE_FORMATS.find((each) => file.endsWith(`.${each}`));
  if (!format) throw new InputError("there is no such export");
  return [file.slice(0, -format.length - 1), format];
}

function sendFile(c: Context, pieces: AsyncIterable<string | Uint8Array>, name: string, format: TableFormat): Response {
  return c.body(Readable.toWeb(Readable.from(pieces, { objectMode: false })) as ReadableStream, 200, {
    "content-type": MEDIA_TYPES[format],
    "content-disposition": `attachment; filename="${name}.${format}"`,
  });
}
