// Runs the WebAssembly build of this package: node run.mjs platforms.wasm ARGUMENT...
import { readFileSync } from "node:fs";

const [program, ...rest] = process.argv.slice(2);
// Addresses past 2 GiB arrive as negative numbers.
const bytes = (start, length) => Buffer.from(instance.exports.memory.buffer, start >>> 0, length >>> 0);
let fetched;
const host = {
  fetch(path, length) {
    fetched = length ? readFileSync(bytes(path, length).toString()) : Buffer.from(rest.join("\n"));
    return fetched.length;
  },
  copy: (to) => fetched.copy(bytes(to, fetched.length)),
  print: (line, length) => console.log(bytes(line, length).toString()),
};
const { instance } = await WebAssembly.instantiate(readFileSync(program), { host });
process.exitCode = instance.exports.main(0, 0);
