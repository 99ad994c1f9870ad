/** Two letters that changed places count as one slip. */
export function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    const above = rows[i - 1];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const substitution = swapped ? rows[i - 2][j - 2] + 1 : above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(substitution, above[j] + 1, row[j - 1] + 1);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

const comparable = (name: string): string => name.slice(0, 64).toLowerCase().replace(/[-_ ]/g, '');

/** Infinity where the two are simply different names, as any two of one or two letters are. */
function slips(typed: string, known: string): number {
  const [shorter, longer] = [typed, known].sort((a, b) => a.length - b.length);
  const distance = editDistance(typed, known);
  if (distance <= Math.floor(longer.length / 3)) return distance;
  const isAbbreviation = shorter.length >= 3 && longer.startsWith(shorter);
  return isAbbreviation ? distance : Infinity;
}

/** The known name that a mistyped one most likely stands for, if any is near. */
export function nearestName(typed: string, known: readonly string[]): string | undefined {
  let nearest: string | undefined;
  let fewest = Infinity;
  for (const name of known) {
    const own = slips(comparable(typed), comparable(name));
    if (own < fewest) [nearest, fewest] = [name, own];
  }
  return nearest;
}

/** ` Did you mean "x"?`, or nothing when no known name is near. */
export function didYouMean(typed: string, known: readonly string[]): string {
  const nearest = nearestName(typed, known);
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`;
}
