// A Touchstone file as a table, for fitting a formula to it.
import type { Complex } from './complex.js';
import { frequenciesOf, parseNetwork } from './network.js';
import { splitSections } from './touchstone-header.js';

export { isTouchstone } from './network.js';

export interface TouchstoneColumns {
  /** `f`, then `s11_re`, `s11_im`, `s11_db` and `s11_deg` for each parameter. */
  headers: string[];
  /** Hertz, ohms and siemens. What the file did not measure is not finite. */
  columns: Float64Array[];
  /** The file line of each row. */
  lines: number[];
  warnings: string[];
}

const parts: Record<string, (value: Complex) => number> = {
  re: ([real]) => real,
  im: ([, imaginary]) => imaginary,
  db: (value) => 20 * Math.log10(Math.hypot(...value)),
  deg: ([real, imaginary]) => (Math.atan2(imaginary, real) * 180) / Math.PI,
};

/** Version 1 divides impedances by the reference and multiplies admittances by it. This is the power that undoes it. */
function powerOfReference(letter: string, row: number, column: number): number {
  const hybrid = row === column ? 1 - 2 * row : 0;
  return { Z: 1, Y: -1, H: hybrid, G: -hybrid }[letter] ?? 0;
}

/** `text` has `\n` line ends. The extension of `source` gives the number of ports. */
export function touchstoneColumns(text: string, source: string): TouchstoneColumns {
  const sections = splitSections(text);
  const network = parseNetwork(sections, source);
  const { options, ports, lines } = network;
  const { hertz, warnings } = frequenciesOf(network);
  const headers = ['f'];
  const columns = [Float64Array.from(hertz)];
  for (let row = 0; row < ports; row++) {
    for (let column = 0; column < ports; column++) {
      const name = options.parameter.toLowerCase() + [row + 1, column + 1].join(ports > 9 ? '_' : '');
      const power = sections.keywords.has('version') ? 0 : powerOfReference(options.parameter, row, column);
      const scale = options.resistance ** power;
      const values = network
        .parameter(row, column)
        .map(([real, imaginary]): Complex => [scale * real, scale * imaginary]);
      for (const [part, of] of Object.entries(parts)) {
        headers.push(`${name}_${part}`);
        columns.push(Float64Array.from(values, of));
      }
    }
  }
  return { headers, columns, lines, warnings: warnings.map((warning) => `${source}: ${warning}`) };
}
