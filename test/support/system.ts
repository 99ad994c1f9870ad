import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, test } from 'vitest';

export function onPath(...programs) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return programs.flatMap((program) => folders.map((folder) => join(folder, program))).find(existsSync);
}

/**
 * A suite that needs a part of the system. `missing` says why the part is not there, if it is not.
 * The suite is then skipped in plain sight, except under .ci/run, which installs every part: there it fails.
 */
export function describeNeeding(name, missing, suite) {
  if (!missing) return describe(name, suite);
  if (process.env.SWARMFIT_REQUIRE_ALL) {
    return test(name, () => {
      throw new Error(missing);
    });
  }
  process.stderr.write(`skipped ${name}: ${missing}\n`);
  return describe.skip(`${name} (${missing})`, suite);
}
