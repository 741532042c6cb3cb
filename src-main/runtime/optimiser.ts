// Node 20 optimises set-up code that is over by the time it is compiled, on a core that the kernels need. Later
// versions have no such flag.
import { setFlagsFromString } from 'node:v8';

/** Bytes of bytecode that a function runs between V8's looks at it. */
const BUDGETS = { usual: 135_168, sparing: 1_000_000 };

let current = BUDGETS.usual;

/**
 * V8 rejects stored bytecode once a flag has changed, that of Node's own modules too. So this is called only once they
 * are loaded, and never in the run that stores ours.
 */
export function optimiseOnlyHotCode(isOn: boolean): void {
  const wanted = isOn ? BUDGETS.sparing : BUDGETS.usual;
  if (wanted === current || !process.versions.node.startsWith('20.') || process.env.MONGEREG_KEEP_BYTECODE) return;
  setFlagsFromString(`--interrupt-budget=${(current = wanted)}`);
}
