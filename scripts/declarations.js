// The published declarations mention the types of WebGPU and WebAssembly in parts that no user can reach. TypeScript has
// those only with the DOM's library, and WebGPU's only from version 6 on. So they are made opaque there.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = 'dist/kernels/devices';
const WEBGPU_TYPE = /(?<=[:<|] ?)GPU(?:[A-Z]\w+)?\b/g;
const WEBASSEMBLY_TYPE = /\bWebAssembly\.[A-Z]\w+/g;

for (const name of readdirSync(FOLDER, { recursive: true }).filter((file) => file.endsWith('.d.ts'))) {
  const path = join(FOLDER, name);
  const text = readFileSync(path, 'utf8').replace(WEBASSEMBLY_TYPE, 'object');
  const opaque = name.startsWith('gpu') ? [...new Set(text.match(WEBGPU_TYPE))] : [];
  const types = opaque.map((type) => `type ${type} = unknown;\n`).join('');
  writeFileSync(path, types ? `${text}${types}export {};\n` : text);
}
