/** A parallel RLC circuit on a 50 Ω line. `beta` is R / 50, and the feed loses `lossDb` there and back. */
export function resonator({ f0 = 2.4437e9, q = 60, beta = 1.2, lossDb = 0 } = {}) {
  const scale = 10 ** (-lossDb / 20);
  const admittance = (f) => [1 / beta, (q * (f / f0 - f0 / f)) / beta];
  const reflection = (f) => {
    const [g, b] = admittance(f);
    const size = (1 + g) ** 2 + b ** 2;
    return [(scale * (1 - g * g - b * b)) / size, (scale * -2 * b) / size];
  };
  const magnitude = (f) => Math.hypot(...reflection(f));
  const level = 0.1 / scale ** 2;
  return {
    f0,
    admittance,
    reflection,
    magnitude,
    db: (f) => 20 * Math.log10(magnitude(f)),
    degrees: (f) => (Math.atan2(reflection(f)[1], reflection(f)[0]) * 180) / Math.PI,
    depthDb: 20 * Math.log10(Math.abs(beta - 1) / (beta + 1)) - lossDb,
    bandwidth: (f0 / q) * Math.sqrt((level * (beta + 1) ** 2 - (beta - 1) ** 2) / (1 - level)),
  };
}

export function sweep(from = 2e9, to = 3e9, points = 201) {
  return Array.from({ length: points }, (_, at) => from + ((to - from) * at) / (points - 1));
}

export function s1p(db, frequencies = sweep()) {
  return `# Hz S DB R 50\n${frequencies.map((f) => `${f} ${db(f)} 0\n`).join('')}`;
}
