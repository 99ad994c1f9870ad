/** Computes once for each object, for as long as that object lives. */
export function memo<Key extends object, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const results = new WeakMap<Key, Result>();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as Result;
  };
}

/** Remembers, for each object, the answer at the point that was last asked for. */
export function memoAtPoint<Key extends object, Result, Rest extends unknown[]>(
  compute: (key: Key, point: ArrayLike<number>, ...rest: Rest) => Result,
): (key: Key, point: ArrayLike<number>, ...rest: Rest) => Result {
  const answers = new WeakMap<Key, { point: number[]; result: Result }>();
  return (key, point, ...rest) => {
    const last = answers.get(key);
    if (last?.point.every((value, d) => Object.is(value, point[d]))) return last.result;
    const result = compute(key, point, ...rest);
    answers.set(key, { point: Array.from(point), result });
    return result;
  };
}
