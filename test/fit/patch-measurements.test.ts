import { expect, test } from 'vitest';
import { readPatches } from '#src/fit/patch/measurements';
import { parseTable, readTable } from '#src/read/table/read';
import { resonator, s1p } from '../support/resonator.js';
import { scratchFiles } from '../support/table-files.js';

const save = scratchFiles();
const all = ['a', 'h', 'eps', 'f'];
const read = (text, options, wanted = all) => readPatches(parseTable(text, 't'), wanted, options);

test.each([
  ['a_cm,h_cm,eps_r,f_mhz\n1.7,0.1524,4.4,2400'],
  ['Patch radius [mm],Substrate thickness (mil),εr,Resonant frequency / GHz\n17,60,4.4,2.4'],
  ['DIAMETER IN MM,h_in,Dk @ 10 GHz,freqMHz\n34,0.06,4.4,2400'],
  ['Radius (a),Height,Dielectric constant,f\n17 mm,60mil,4.4,2.4GHz'],
  ['a,h,Er,f\nmm,µm,-,GHz\n17,1524,4.4,2.4'],
  ['a_mm,h_mm,eps,f (simulated) [GHz],f (measured) [GHz]\n17,60 mil,4.4,2.5,2.4'],
  ['a_cm,h,eps,f\n1.7,1.524,4.4,2.4', { unit: ['length=mm', 'f=GHz'] }],
  ['a_mm,size_mm,d_mm,eps,f_GHz\n1,34,1.524,4.4,2.4', { column: ['diameter=size_mm', 'h=d_mm'] }],
])('reads %j', async (text, options) => {
  const { columns, warnings } = await read(text, options);
  const expected = [0.017, 0.001524, 4.4, 2.4e9];
  for (const [at, quantity] of all.entries()) expect(columns[quantity][0] / expected[at]).toBeCloseTo(1, 12);
  expect(warnings).toEqual([]);
});

const header = 'a_mm,h_mm,eps,f_GHz\n';

test.each([
  ['a,h_mm,eps,f_GHz\n17,1.6,4.4,2.4', {}, /column "a".*no unit.*unit: 'radius=mm'/],
  [`${header}17,-1.6,4.4,2.4`, {}, /line 2, column "h_mm": "-1.6".*above 0/],
  [`${header}17,1.6,0.44,2.4`, {}, /"0.44".*at least 1/],
  [`${header}17 GHz,1.6,4.4,2.4`, {}, /not a length/],
  [`${header}17,1.6,4.4,2.4`, { unit: ['a=cm'] }, /contradicts/],
  [`${header}17,1.6,4.4,2.4`, { column: ['raduis=a_mm'] }, /Did you mean "radius"/],
  ['a_mm,h_mm,eps\n17,1.6,4.4', {}, /no frequency column.*column: 'frequency=/],
  ['a_mm,h_mm,thickness_um,eps,f_GHz\n17,1.6,35,4.4,2.4', {}, /column: 'height=/],
  ['a_mm,h_mm,eps,S11\n17,1.6,4.4,-20', {}, /not the name of an S11 file/],
])('refuses %j with %j', async (text, options, message) => {
  await expect(read(text, options)).rejects.toThrow(message);
});

test('warns of slips, and not of thick or large patches that were really built', async () => {
  const rows = ['13.894,1.27,2.70,378', '1.3,0.47,2.62,3500', '13.894,12.700,2.70,378', '2.6,0.47,2.62,3500'];
  const { warnings } = await read(`a_cm,h_cm,eps,f_MHz\n${rows.join('\n')}`);
  expect(warnings).toEqual([expect.stringMatching(/line 4.*as thick/), expect.stringMatching(/line 5.*diameter/)]);
});

test('caps its warnings, and judges a design by the radius that it implies', async () => {
  const { warnings } = await read(`f_GHz,h_cm,eps\n${'2.4,1.6,4.4\n'.repeat(50)}`, {}, ['f', 'h', 'eps']);
  expect([warnings.length, warnings.at(-1)]).toEqual([6, expect.stringContaining('50 of 50')]);
});

test('S11 files beside the table stand in for frequencies', async () => {
  save('lab/vna/one.s1p', s1p(resonator({ f0: 2.4123e9 }).db));
  save(
    'lab/open.s1p',
    s1p(() => -0.1),
  );
  const readNaming = async (name) =>
    readPatches(await readTable(save('lab/t.csv', `a_mm,h_mm,eps,S11 file\n17,1.6,4.4,${name}\n`)), all);
  expect((await readNaming('vna\\one.s1p')).columns.f[0] / 2.4123e9).toBeCloseTo(1, 5);
  await expect(readNaming('open.s1p')).rejects.toThrow(/line 2.*"open.s1p".*flat/);
  await expect(readNaming('lost.s1p')).rejects.toThrow(/line 2.*no such file/);
});
