// The reflection at one port of a Touchstone file, version 1 or 2.

import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import type { Unit } from '../units.js';
import { type Complex, reciprocal, reflectionOf } from './complex.js';
import { frequenciesOf, parseNetwork } from './network.js';
import { isReflection, measuredIn, portNumber, referenceWarnings, transmissionError } from './parameter-names.js';
import { type OptionLine, type Sections, splitSections } from './touchstone-header.js';
import type { Samples } from './trace.js';
import { variablesIn } from './variables.js';

function referenceOf({ keywords, comments }: Sections, { resistance, reactance }: OptionLine, port: number): Complex {
  const listed = Number(keywords.get('reference')?.replaceAll(',', '.').split(/\s+/)[port - 1]);
  if (listed > 0) return [listed, 0];
  // HFSS gives each port's own impedance in a comment, when it has not renormalised.
  const own =
    comments
      .find((line) => /^\s*Port Impedance/i.test(line))
      ?.match(/-?\d[\d.]*(?:e[-+]?\d+)?/gi)
      ?.map(Number) ?? [];
  return own.length >= 2 * port && own[2 * port - 2] > 0
    ? [own[2 * port - 2], own[2 * port - 1]]
    : [resistance, reactance];
}

export function readTouchstone(text: string, source: string, port: number, frequencyUnit?: Unit): Samples {
  const sections = splitSections(text);
  const network = parseNetwork(sections, source);
  const { options, ports } = network;
  const measured = ports === 1 ? measuredIn(sections.comments) : undefined;
  if (measured && !isReflection(measured)) throw transmissionError(source, measured);
  if (port > ports && port !== (measured && portNumber(measured)))
    throw new InputError(`${option('port', port)}: ${source} has only ${ports} port${ports > 1 ? 's' : ''}.`);
  if (options.parameter !== 'S' && (ports > 1 || /[HG]/.test(options.parameter))) {
    throw new InputError(
      `${source} holds ${options.parameter} parameters of ${ports} ports. Export single-ended S-parameters.`,
    );
  }
  const reference = referenceOf(sections, options, Math.min(port, ports));
  // Version 1 stores Z and Y divided by their reference; version 2 stores ohms and siemens.
  const matched: Complex = sections.keywords.has('version') ? reference : [1, 0];
  const magnitudesAt = (index: number): number[] =>
    network
      .parameter(index, index)
      .map((value) =>
        options.parameter === 'S'
          ? Math.hypot(...value)
          : reflectionOf(options.parameter === 'Z' ? value : reciprocal(value), matched),
      );
  const isMeasured = (values: number[]): boolean =>
    values.some((value) => value > 0 && value < Infinity && value !== values[0]);
  const magnitude = magnitudesAt(Math.min(port, ports) - 1);
  const other = isMeasured(magnitude)
    ? -1
    : Array.from({ length: ports }, (_, index) => isMeasured(magnitudesAt(index))).indexOf(true);
  if (other >= 0)
    throw new InputError(
      `${source} has no measured S${port}${port}, but it has S${other + 1}${other + 1}. Read that with ${option('port', other + 1)}.`,
    );
  const bad = magnitude.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0)
    throw new InputError(
      `${source}, line ${network.lines[bad]}: the reflection is not a number. Remove the line, or export the sweep again.`,
    );
  const { hertz, warnings } = frequenciesOf(network, frequencyUnit);
  if (sections.optionLine === undefined)
    warnings.push(
      `The file has no "#" option line, so it is read as ${frequencyUnit?.symbol ?? 'GHz'}, magnitude and angle.`,
    );
  const variables = sections.comments.filter(
    (line) =>
      /^\s*(?:Parameters = \{|[$\w]+ = \S+\s*$)/.test(line) &&
      sections.comments.some((own) => /^\s*(?:Variables:|Parameters = \{)/.test(own)),
  );
  return {
    hertz,
    magnitude,
    variables: variablesIn(variables.join(' ').replace(/Parameters = \{/g, '')),
    warnings: [...warnings, ...referenceWarnings(reference)],
  };
}
