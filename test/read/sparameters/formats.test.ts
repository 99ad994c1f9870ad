import { expect, test } from 'vitest';
import { readResonance } from '#src/read/sparameters/resonance';
import { resonator, sweep } from '../../support/resonator.js';
import { scratchFiles, workbook } from '../../support/table-files.js';

const save = scratchFiles();
const patch = resonator();
const { db, magnitude, degrees, reflection, admittance } = patch;
const rows = (cells, separator = ' ') =>
  sweep()
    .map((f) => `${cells(f).flat().join(separator)}\n`)
    .join('');
const ma = rows((f) => [f / 1e9, magnitude(f), degrees(f)]);
const dbMhz = rows((f) => [f / 1e6, db(f), degrees(f)]);
const other = [0.5, 0];
const version2 = (ports, keywords, data, options = 'Hz S RI R 50') =>
  `[Version] 2.0\n# ${options}\n[Number of Ports] ${ports}\n[Number of Frequencies] 201\n${keywords}\n[Network Data]\n${data}[End]\n`;
const impedance = (f, ohms) => {
  const [g, b] = admittance(f);
  return [(ohms * g) / (g * g + b * b), (-ohms * b) / (g * g + b * b)];
};
const vswr = (f) => (1 + magnitude(f)) / (1 - magnitude(f));
const fieldFox = (unit, value) =>
  `! FILETYPE CSV\n! VERSION 1.0,1\n! DATA Freq,S11\n! FREQ UNIT Hz\n! DATA UNIT ${unit}\nBEGIN\n${rows((f) => [f, value(f)], ',')}END\n`;

test.each([
  ['defaults.s1p', `#\n${ma}`],
  ['no-options.s1p', ma],
  ['tight.s1p', `#MHz S dB R 50\n${dbMhz}`],
  ['any-order.S1P', `\ufeff  # r 50.0 ri HZ s \r\n# GHz S MA\r\n${rows((f) => [f, reflection(f), '! note'])}! end`],
  ['code-page.s1p', Buffer.from(`! mesuré\n# kHz S MA\n${rows((f) => [f / 1e3, magnitude(f), 0])}`, 'latin1')],
  ['commas.s1p', `# GHz S MA R 50,0\n${ma.replaceAll('.', ',')}`],
  ['unordered.s1p', `# GHz S MA\n${ma.split('\n').reverse().join('\n')}`],
  ['renamed.txt', `# MHz S DB R 50\n${dbMhz}`],
  ['noise.s2p', `# Hz S RI\n${rows((f) => [f, other, other, other, reflection(f)])}2e9 1 0.5 20 0.3\n`, { port: 2 }],
  [
    'three.s3p',
    `# Hz S RI\n${rows((f) => [f, other, other, other, '\n', other, reflection(f), other, '\n', other, other, other])}`,
    { port: 2 },
  ],
  [
    'lower.ts',
    version2(
      3,
      '[Reference] 50\n50 50\n[Matrix Format] Lower',
      rows((f) => [f, other, other, reflection(f), other, other, other]),
    ),
    { port: 2 },
  ],
  [
    'upper.ts',
    version2(
      3,
      '[Matrix Format] Upper',
      rows((f) => [f, other, other, other, reflection(f), other, other]),
    ),
    { port: 2 },
  ],
  [
    'noise.ts',
    version2(
      2,
      '[Two-Port Data Order] 12_21\n[Begin Information]\n1 2\n[End Information]',
      `${rows((f) => [f, reflection(f), other, other, other])}[Noise Data]\n2e9 1 0.5 20 15\n`,
    ),
  ],
  ['normalised-z.s1p', `# Hz Z RI R 50\n${rows((f) => [f, impedance(f, 1)])}`],
  [
    'ohms.ts',
    version2(
      1,
      '[Reference]\n75',
      rows((f) => [f, impedance(f, 75)]),
      'Hz Z RI R 50',
    ),
  ],
  ['fieldfox.csv', fieldFox('dB', db)],
  [
    'pna.csv',
    `!CSV A.01.01\n\nBEGIN CH1_DATA\nFreq(Hz),S21(DB),S11(DB),S11(DEG)\n${rows((f) => [f, -40, db(f), degrees(f)], ',')}END\n`,
  ],
  [
    'ena.csv',
    `"# Channel 1"\n"# Trace 1"\nFrequency, Formatted Data, Formatted Data\n${rows((f) => [f, db(f), 0], ', ')}`,
  ],
  [
    'rohde.csv',
    `# Version 1.00\n#\nfreq[Hz];re:Trc1_S11;im:Trc1_S11;\n${rows((f) => [f, reflection(f), ''], ';').replaceAll('.', ',')}`,
  ],
  [
    'anritsu.csv',
    `!PARAMETER:,S21,S11\nPNT,FREQ1.GHZ,LOGMAG1,FREQ2.GHZ,LOGMAG2\n${rows((f) => [1, f / 1e9, -40, f / 1e9, db(f)], ',')}`,
  ],
  [
    'cst.txt',
    `#Parameters = {r=17; h=1.6}\n#"Frequency / GHz"\t"S1,1 [Magnitude]"\n#--------\n${rows((f) => [f / 1e9, db(f)], '\t')}`,
  ],
  ['cst-old.txt', `   Frequency / GHz     S1,1/abs,dB\n-----------\n${rows((f) => ['', f / 1e9, db(f)], '    ')}`],
  ['hfss.csv', `"a [mm]","Freq [GHz]","dB(S(1,1)) []"\n${rows((f) => [17, f / 1e9, db(f)], ',')}`],
  ['hfss-terminal.csv', `Freq [GHz],"dB(St(feed_T1,feed_T1)) []"\n${rows((f) => [f / 1e9, db(f)], ',')}`],
  ['loss.csv', `MHz,Return Loss (dB)\n${rows((f) => [f / 1e6, -db(f)], ',')}`],
  ['vswr.csv', `Frequency(Hz),VSWR\n${rows((f) => [f, vswr(f)], ',')}`],
  ['bare.txt', rows((f) => [f / 1e6, vswr(f)]), { frequencyUnit: 'MHz', values: 'vswr' }],
  ['acdata.mdf', `VAR L = 3\nBEGIN ACDATA\n# AC( MHz S DB R 50 FC 1 0 )\n% F n11x n11y\n${dbMhz}END\n`],
  [
    'polar-z.csv',
    `Freq [GHz],mag(Z11),ang_deg(Z11)\n${rows((f) => [f / 1e9, Math.hypot(...impedance(f, 50)), (Math.atan2(...impedance(f, 1).reverse()) * 180) / Math.PI], ',')}`,
  ],
  ['sheet.xlsx', workbook({ a: [['f_GHz', 'S11_dB'], ...sweep().map((f) => [f / 1e9, db(f)])] })],
])('reads %s', async (name, content, options) => {
  const found = await readResonance(save(name, content), options);
  expect(found).toMatchObject({ kind: 'resonance', points: 201, spanHz: [2e9, 3e9] });
  expect(found.frequencyHz / patch.f0).toBeCloseTo(1, 5);
  expect(found.depthDb).toBeCloseTo(patch.depthDb, 1);
});

test.each([
  ['labelled.csv', fieldFox('Degrees', degrees)],
  ['unlabelled.csv', `Freq (Hz),S11\n${rows((f) => [f, degrees(f)], ',')}`],
])('%s is phase', async (name, content) => {
  expect(await readResonance(save(name, content))).toMatchObject({
    kind: 'phase',
    frequencyHz: null,
    lowestSample: null,
  });
});

test.each([
  ['cut.s1p', `# GHz S MA\n${ma}3.1 0.9`, {}, /line 203.*2 numbers, not 3/],
  ['misnamed.s2p', `# GHz S MA\n${ma}`, {}, /line 2.*3 numbers, not 9/],
  ['word.s1p', '# GHz S MA\n1 0.5 0\n2 oops 0\n', {}, /line 3: "oops"/],
  ['option.s1p', `# GHz S XY\n${ma}`, {}, /"XY"/],
  ['db-as-ma.s1p', dbMhz, {}, /negative magnitude/],
  ['port.s1p', `#\n${ma}`, { port: 2 }, /only 1 port/],
  ['short.ts', version2(1, '', '1 0.5 0\n'), {}, /Number of Frequencies/],
  ['twice.s1p', `#\n${ma}${ma}`, {}, /several sweeps/],
  ['no-unit.csv', `Freq,S11 dB\n${rows((f) => [f / 1e6, db(f)], ',')}`, {}, /`frequencyUnit`/],
  ['no-kind.csv', `Freq (Hz),S11\n${rows((f) => [f, vswr(f)], ',')}`, {}, /`values`/],
  ['positive.csv', `Freq (Hz),S11 dB\n${rows((f) => [f, -db(f)], ',')}`, {}, /`values`/],
  ['s22.csv', `Freq (Hz),S22 dB\n${rows((f) => [f, db(f)], ',')}`, {}, /port.*2/],
  ['only-s22.s2p', `# Hz S RI\n${rows((f) => [f, 0, 0, 0, 0, 0, 0, reflection(f)])}`, {}, /port.*2/],
  ['s21.csv', `Freq (Hz),S21 dB\n${rows((f) => [f, db(f)], ',')}`, {}, /no magnitude of S11/],
])('refuses %s', async (name, content, options, message) => {
  await expect(readResonance(save(name, content), options)).rejects.toThrow(message);
});
