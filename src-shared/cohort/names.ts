export function isTableName(name: string): boolean {
  return /\.(csv|tsv)$/i.test(name);
}

/** The pixels that go with a detached header. */
export function isDataName(name: string): boolean {
  return /\.(img|z?raw)(\.gz)?$/i.test(name);
}
