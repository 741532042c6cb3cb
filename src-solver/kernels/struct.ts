// The kernels' `@unmanaged` classes, filled in by name. The build derives their layouts, in generated/structs.ts.
import { addressOf } from './runtime.js';

const WRITERS = { f64: 'setFloat64', f32: 'setFloat32', i32: 'setInt32', u8: 'setUint8' } as const;

export interface Layout<Fields> {
  bytes: number;
  fields: Record<keyof Fields, [type: keyof typeof WRITERS, offset: number]>;
}

type Field = number | boolean | undefined | ArrayBufferView | { memory: ArrayBufferView };

/** An array or a struct is stored as its address. */
function toNumber(field: Field): number {
  return typeof field === 'object' ? addressOf('memory' in field ? field.memory : field) : Number(field ?? 0);
}

/** One struct in kernel memory, or several in a row. A field that is never set is 0. */
export class Struct<Fields> {
  readonly memory: DataView;

  constructor(
    scope: { u8(length: number): Uint8Array },
    private readonly layout: Layout<Fields>,
    ...records: Partial<Fields>[]
  ) {
    const { buffer, byteOffset, length } = scope.u8(layout.bytes * Math.max(1, records.length));
    this.memory = new DataView(buffer, byteOffset, length);
    records.forEach((record, index) => this.set(record, index));
  }

  set(values: Partial<Fields>, index: number = 0): void {
    for (const name in values) {
      const [type, offset] = this.layout.fields[name];
      this.memory[WRITERS[type]](index * this.layout.bytes + offset, toNumber(values[name] as Field), true);
    }
  }
}
