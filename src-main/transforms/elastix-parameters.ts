// The text of an elastix parameter file: entries such as (Name 1.5 2) and (Name "text"), and comments after //.
import { Unreadable } from '../io/files/file-errors.js';
import { checkCount } from './itk-kinds.js';

export class ElastixParameters {
  private readonly entries = new Map<string, string[]>();

  constructor(text: string) {
    for (const line of text.split('\n')) {
      const tokens = line.match(/"[^"]*"|\/\/.*|[()]|[^\s()"]+/g)?.filter((token) => !token.startsWith('//')) ?? [];
      if (tokens.length === 0) continue;
      if (tokens[0] !== '(' || tokens.at(-1) !== ')')
        throw new Unreadable(
          `is truncated or corrupt: the line that begins ${JSON.stringify(line.slice(0, 30))} is not a whole entry.`,
        );
      this.entries.set(
        tokens[1],
        tokens.slice(2, -1).map((token) => (token.startsWith('"') ? token.slice(1, -1) : token)),
      );
    }
  }

  has(name: string): boolean {
    return this.entries.has(name);
  }

  text(name: string): string | undefined {
    return this.entries.get(name)?.[0];
  }

  isTrue(name: string): boolean {
    return this.text(name) === 'true';
  }

  /** @param otherwise What elastix takes where the entry is absent. Without it, the entry is required. */
  numbers(name: string, count?: number, otherwise?: readonly number[]): number[] {
    const values = this.entries.get(name)?.map(Number) ?? otherwise;
    if (!values) throw new Unreadable(`is incomplete: it has no entry ${name}.`);
    if (count !== undefined) checkCount(`numbers in ${name}`, values.length, count);
    return [...values];
  }
}
