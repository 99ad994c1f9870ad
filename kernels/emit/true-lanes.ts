/** The positions of a mask's set bits, packed into one number with `width` bits each and the first one lowest. */
export function packedTrueLanes(mask: number, width: number): number {
  let packed = 0;
  for (let lane = 7; lane >= 0; lane--) if (mask & (1 << lane)) packed = packed * 2 ** width + lane;
  return packed;
}
