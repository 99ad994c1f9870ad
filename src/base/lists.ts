/** An option that may be given once or several times. */
export const listOf = (given: string | readonly string[] | undefined): string[] => [given ?? []].flat().map(String);
