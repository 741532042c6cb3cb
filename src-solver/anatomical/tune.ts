export const T = (name: string, value: number): number =>
  Number((globalThis as { process?: { env: Record<string, string | undefined> } }).process?.env[`T_${name}`] ?? value);
