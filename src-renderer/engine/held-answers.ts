// The engine's recent answers to one pane, and those that it is about to need.

/** Two questions with one key have one answer. */
export interface Question<Value> {
  key: string;
  ask(): Promise<Value>;
}

export interface Held<Value> {
  key: string;
  value?: Value;
  error?: unknown;
}

/** Questions overlap, to hide the way to the engine and back. Their number grows while answers come within this time. */
const PROMPT_MS = 250;
const FEWEST_IN_FLIGHT = 2;

export class HeldAnswers<Value> {
  /** The one that was wanted longest ago comes first. */
  private readonly held = new Map<string, Held<Value>>();
  private readonly inFlight = new Set<string>();
  private readonly listeners = new Set<() => void>();
  private wanted: readonly Question<Value>[] = [];
  private standIn?: Held<Value>;
  private mostInFlight = FEWEST_IN_FLIGHT;

  /** What is wanted stays, even beyond `mostBytes`. */
  constructor(
    private readonly bytesOf: (value: Value) => number,
    private readonly mostBytes: number,
  ) {}

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  /** Until it is there, the answer to an earlier question, so that nothing blinks. */
  answerTo(key: string): Held<Value> | undefined {
    return this.held.get(key) ?? this.standIn;
  }

  /** The first is to be shown now, and the others are expected next. What was wanted before is no longer asked. */
  want(questions: readonly Question<Value>[]): void {
    this.wanted = questions;
    const answer = questions.length > 0 ? this.held.get(questions[0].key) : undefined;
    if (answer) {
      this.held.delete(answer.key);
      this.held.set(answer.key, answer);
      this.standIn = answer;
    }
    if (questions.length === 0) {
      this.held.clear();
      this.standIn = undefined;
    }
    this.evict();
    this.askMore();
  }

  /** A lone question, as from a dragged slider, waits for the one before it, so that there is never a backlog. */
  private askMore(): void {
    for (const question of this.wanted) {
      if (this.inFlight.size >= Math.min(this.mostInFlight, this.wanted.length)) return;
      const { key } = question;
      if (this.held.has(key) || this.inFlight.has(key)) continue;
      this.inFlight.add(key);
      const askedAt = performance.now();
      question.ask().then(
        (value) => this.receive({ key, value }, askedAt),
        (error: unknown) => this.receive({ key, error }, askedAt),
      );
    }
  }

  private receive(answer: Held<Value>, askedAt: number): void {
    this.inFlight.delete(answer.key);
    const allowed = this.mostInFlight + (performance.now() - askedAt < PROMPT_MS ? 1 : -1);
    this.mostInFlight = Math.max(FEWEST_IN_FLIGHT, Math.min(allowed, this.wanted.length));
    if (this.wanted.length === 0) return;
    const place = this.wanted.findIndex(({ key }) => key === answer.key);
    const isLate = place < 0 && answer.value !== undefined && !this.held.has(this.wanted[0].key);
    if (place === 0 || isLate) this.standIn = answer;
    this.held.set(answer.key, answer);
    this.evict();
    this.askMore();
    for (const listener of this.listeners) listener();
  }

  /** A failure goes as soon as it is not wanted, so that it is asked again another time. */
  private evict(): void {
    const bytesOf = ({ value }: Held<Value>): number => (value === undefined ? 0 : this.bytesOf(value));
    let bytes = [...this.held.values()].reduce((sum, answer) => sum + bytesOf(answer), 0);
    for (const [key, answer] of this.held) {
      if (bytes <= this.mostBytes && answer.value !== undefined) continue;
      if (this.wanted.some((question) => question.key === key)) continue;
      this.held.delete(key);
      bytes -= bytesOf(answer);
    }
  }
}
