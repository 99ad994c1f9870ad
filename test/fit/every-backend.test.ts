// Each kind of problem, on exact data, on every back end.
import { expect, test } from 'vitest';
import { fit, minimize } from '#src/index';
import { describeBackends } from '../support/backends';
import { near } from '../support/samples';

const x = Array.from({ length: 24 }, (_, i) => 0.25 * i);

describeBackends(['reference', 'wasm', 'native', 'webgpu', 'webgl'], (backend) => {
  test('complex data', async () => {
    const scaled = (top) => x.map((w) => top(w) / (1 + (0.7 * w) ** 2));
    const data = { x, zr: scaled(() => 5), zi: scaled((w) => -5 * 0.7 * w) };
    const result = await fit({ data, formula: 'complex(zr, zi) ~ R/(1 + 1i*x*tau)', backend, seed: 1 });
    expect(result).toMatchObject({ parameters: { R: near(5), tau: near(0.7) }, backend: { name: backend } });
  });

  test('a step, with weights and a robust loss', async () => {
    const data = { x, y: x.map((t) => (t < 2 ? 3 : 3 * Math.exp(-0.4 * (t - 2)))), dy: x.map((t) => 0.1 + t) };
    const formula = 'y ~ if(x < 2, a, a*exp(-k*(x - 2)))';
    const result = await fit({ data, formula, sigma: 'dy', loss: 'huber', lossScale: 1, backend, seed: 1 });
    expect(result).toMatchObject({ parameters: { a: near(3), k: near(0.4) }, backend: { name: backend } });
  });

  test('groups', async () => {
    const rates = [0.2, 0.9, 2.5];
    const data = rates.flatMap((k, well) => x.map((t) => ({ well, t, y: 7 * Math.exp(-k * t) })));
    const { groups } = await fit({ data, formula: 'y ~ a*exp(-k*t)', by: 'well', backend, seed: 1 });
    expect(groups.map(({ parameters }) => parameters)).toEqual(rates.map((k) => ({ a: near(7), k: near(k) })));
  });

  test('definitions, a Voigt peak and an integral, by a plain method', async () => {
    const data = { x, y: x.map((t) => 3 / Math.PI / ((t - 2) ** 2 + 1) + (1 - Math.exp(-0.5 * t)) / 0.5) };
    const formula = 'y ~ voigt(x, a, 2, 0, 1) + integral(u=0..x, fall(u), 12); fall(u) := exp(-k*u); tau := 1/k';
    const parameters = { a: [0, 10], k: [0.1, 2] };
    const result = await fit({ data, formula, parameters, method: 'de', evaluations: 3000, backend, seed: 1 });
    expect(result.backend.name).toBe(backend);
    expect(result.derived.tau).toBeCloseTo(2, 2);
  });

  test('an implicit equation, by a plain method', async () => {
    const y = x.map((t) => 0.1 + t);
    const data = { y, x: y.map((u) => (u + 0.4 * u ** 3) / 2) };
    const parameters = { a: [0.5, 5], b: [0, 2] };
    const options = { parameters, method: 'de', evaluations: 4000, backend, seed: 1 };
    const result = await fit({ data, formula: 'y ~ a*x - b*y^3', implicit: true, ...options });
    expect(result.parameters.b).toBeCloseTo(0.4, 2);
  });

  test('an outer maximum that is too long to write out', async () => {
    const formula = '20*log10(max(k=1..990, abs(sum(i=1..40, w[i]*cos(i*(0.2 + k/400)))))/sum(i=1..40, w[i]))';
    const result = await minimize(formula, {
      parameters: { 'w[40]': [0, 1] },
      method: 'de',
      evaluations: 600,
      backend,
      seed: 1,
    });
    const weights = Object.values(result.parameters);
    const lobe = (k) => Math.abs(weights.reduce((sum, w, i) => sum + w * Math.cos((i + 1) * (0.2 + k / 400)), 0));
    const highest = Math.max(...Array.from({ length: 990 }, (_, k) => lobe(k + 1)));
    expect(result.loss).toBeCloseTo(20 * Math.log10(highest / weights.reduce((sum, w) => sum + w)), 8);
  });

  test('sums that are long enough to become loops', async () => {
    const formula = 'sum(i=1..40, (x[i] - i/40)^2) + prod(i=1..40, 1 + (x[i] - i/40)^2)';
    const result = await minimize(formula, {
      parameters: { 'x[40]': [-2, 2] },
      method: 'cmaes',
      target: 1.001,
      backend,
      seed: 1,
    });
    expect(result).toMatchObject({ stopReason: 'target', backend: { name: backend } });
    expect(result.parameters['x[30]']).toBeCloseTo(0.75, 1);
  });
});
