// The published declarations mention WebGPU's types in parts that no user can reach. TypeScript has those types only
// from version 6 on, and only with the DOM's library. So each file that mentions some gets opaque ones of its own.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = 'dist/kernels/devices/gpu';
const WEBGPU_TYPE = /(?<=[:<|] ?)GPU(?:[A-Z]\w+)?\b/g;

for (const name of readdirSync(FOLDER, { recursive: true }).filter((file) => file.endsWith('.d.ts'))) {
  const path = join(FOLDER, name);
  const text = readFileSync(path, 'utf8');
  const opaque = [...new Set(text.match(WEBGPU_TYPE))].map((type) => `type ${type} = unknown;\n`);
  if (opaque.length > 0) writeFileSync(path, `${text}${opaque.join('')}export {};\n`);
}
