// Follows a search and prints its result: node solve.mjs http://127.0.0.1:8080 request.json

import { readFile } from "node:fs/promises";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";

const [server, file] = process.argv.slice(2);
const headers = { "Content-Type": "application/json" };
const response = await fetch(`${server}/v1/solve`, { method: "POST", headers, body: await readFile(file) });

for await (const line of createInterface({ input: Readable.fromWeb(response.body) })) {
  /** @type {{objective?: number, bound?: number, outcome?: object, error?: {message: string}}} */
  const update = JSON.parse(line);
  if (update.error) throw new Error(update.error.message);
  if (update.outcome) console.log(line);
  else console.error(`best ${update.objective}, bound ${update.bound}`);
}
