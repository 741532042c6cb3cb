// Spreads one kernel call over threads. The caller posts the call on a shared board and takes chunks of rows from the
// front while workers take them from the back, so it never waits for a worker that is still starting.
import { kernelMemory, memoryBytes, noticeGrowth } from './heap.js';
import { moduleInstance } from './modules.js';

export interface KernelCall {
  slot: number;
  kernel: number;
  rows: number;
  /** How many chunks the rows are cut into. */
  pieces: number;
  args: number[];
}

/** What a worker needs in order to join the pool. */
export interface WorkerTicket {
  memory: WebAssembly.Memory;
  board: SharedArrayBuffer;
  threadIndex: number;
}

// The flags lie on separate cache lines. UNCLAIMED packs the first free chunk (high half) and the end (low half).
const UNCLAIMED = 0;
const UNFINISHED = 16;
const FAILED = 32;
const PAGES_WANTED = 48;
const CALL_OFFSET = 256;
const CALL_HEADER = 6;
const BOARD_BYTES = 1024;
const SYSTEM_PAGE_BYTES = 4096;
const PAGES_AT_ONCE = 16;
/** Calls follow each other within microseconds during a solve, far sooner than a sleeping thread wakes. */
const SPINS_BEFORE_SLEEP = 20_000;

function waitWhile(flags: Int32Array, index: number, value: number): void {
  for (let spin = 0; spin < SPINS_BEFORE_SLEEP; spin++) if (Atomics.load(flags, index) !== value) return;
  Atomics.wait(flags, index, value);
}

/** Claims a chunk, or returns -1 when none is left. */
function claim(flags: Int32Array, fromFront: boolean): number {
  for (;;) {
    const state = Atomics.load(flags, UNCLAIMED);
    if (state === 0) return -1;
    const first = state >> 16;
    const end = state & 0xffff;
    const next = end - first === 1 ? 0 : fromFront ? state + 0x10000 : state - 1;
    if (Atomics.compareExchange(flags, UNCLAIMED, state, next) === state) return fromFront ? first : end - 1;
  }
}

function runChunk(flags: Int32Array, call: KernelCall, chunk: number, threadIndex: number): void {
  try {
    const { slot, kernel, rows, pieces, args } = call;
    const run = moduleInstance(slot, threadIndex).functions[kernel];
    run(Math.floor((chunk * rows) / pieces), Math.floor(((chunk + 1) * rows) / pieces), ...args);
  } catch {
    Atomics.store(flags, FAILED, 1);
  }
  if (Atomics.sub(flags, UNFINISHED, 1) === 1) Atomics.notify(flags, UNFINISHED);
}

function post(board: Float64Array, { slot, kernel, rows, pieces, args }: KernelCall): void {
  board[0] = slot;
  board[1] = kernel;
  board[2] = rows;
  board[3] = pieces;
  board[4] = args.length;
  board[5] = memoryBytes();
  for (let at = 0; at < args.length; at++) board[CALL_HEADER + at] = args[at];
}

function posted(board: Float64Array): KernelCall {
  const args: number[] = [];
  for (let at = 0; at < board[4]; at++) args.push(board[CALL_HEADER + at]);
  noticeGrowth(board[5]);
  return { slot: board[0], kernel: board[1], rows: board[2], pieces: board[3], args };
}

export class Pool {
  private readonly board = new SharedArrayBuffer(BOARD_BYTES);
  private readonly flags = new Int32Array(this.board);
  private readonly call = new Float64Array(this.board, CALL_OFFSET);

  /** @param threads How many threads share a call, the calling one included. */
  constructor(readonly threads: number) {}

  ticket(threadIndex: number): WorkerTicket {
    return { memory: kernelMemory(), board: this.board, threadIndex };
  }

  /** Lets an idle worker touch the first bytes of the memory, since a page's first use is slow. */
  warm(bytes: number): void {
    Atomics.store(this.flags, PAGES_WANTED, Math.floor(bytes / SYSTEM_PAGE_BYTES));
    Atomics.notify(this.flags, UNCLAIMED);
  }

  run(call: KernelCall): void {
    const { flags } = this;
    post(this.call, call);
    Atomics.store(flags, UNFINISHED, call.pieces);
    Atomics.store(flags, UNCLAIMED, call.pieces);
    Atomics.notify(flags, UNCLAIMED);
    for (let chunk = claim(flags, true); chunk >= 0; chunk = claim(flags, true)) runChunk(flags, call, chunk, 0);
    for (let left; (left = Atomics.load(flags, UNFINISHED)) > 0;) waitWhile(flags, UNFINISHED, left);
    if (Atomics.exchange(flags, FAILED, 0)) {
      throw new Error(`The kernel ${moduleInstance(call.slot, 0).names[call.kernel]} failed.`);
    }
  }
}

/**
 * Writes to pages without changing them, whatever other threads are doing there. Any other atomic operation reads first,
 * and the system then has to map each page twice and interrupt the other threads.
 */
function touchPages(first: number, end: number): void {
  noticeGrowth(end * SYSTEM_PAGE_BYTES);
  const words = new Int32Array(
    kernelMemory().buffer,
    first * SYSTEM_PAGE_BYTES,
    ((end - first) * SYSTEM_PAGE_BYTES) / 4,
  );
  for (let at = 0; at < words.length; at += SYSTEM_PAGE_BYTES / 4) Atomics.compareExchange(words, at, 0, 0);
}

/** A worker's whole life. */
export function servePool({ memory, board, threadIndex }: WorkerTicket): never {
  kernelMemory(memory);
  const flags = new Int32Array(board);
  const call = new Float64Array(board, CALL_OFFSET);
  for (let touched = 0; ;) {
    const wanted = threadIndex === 1 ? Atomics.load(flags, PAGES_WANTED) : 0;
    if (touched < wanted) touchPages(touched, (touched = Math.min(wanted, touched + PAGES_AT_ONCE)));
    else waitWhile(flags, UNCLAIMED, 0);
    const chunk = claim(flags, false);
    if (chunk >= 0) runChunk(flags, posted(call), chunk, threadIndex);
  }
}
