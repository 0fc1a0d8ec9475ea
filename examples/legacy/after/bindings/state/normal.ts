export const known = new Map<string, number>();
