type Task = () => Promise<void>;

/**
 * Runs one task at a time, and of those that wait only the newest. A dragged slider then gets answers as fast as the
 * engine gives them, and never a backlog. Tasks handle their own errors.
 */
export function latestOnly(): (task: Task) => void {
  let waiting: Task | undefined;
  let busy = false;

  async function drain(): Promise<void> {
    busy = true;
    try {
      while (waiting) {
        const task = waiting;
        waiting = undefined;
        await task();
      }
    } finally {
      busy = false;
    }
  }

  return (task) => {
    waiting = task;
    if (!busy) void drain();
  };
}
