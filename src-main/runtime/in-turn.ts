let lastInQueue: Promise<unknown> = Promise.resolve();

/** Two solves at once would each take twice as long, in twice the memory. */
export function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  const result = lastInQueue.then(work);
  lastInQueue = result.catch(() => undefined);
  return result;
}
