// A reference that many templates are registered to. What their runs have in common is made once, by the first of them.
import type { RegistrationOptions } from '../../contract/options.js';
import type { ImagePair } from '../../contract/registration.js';
import type { Image } from '../../image/image.js';
import { Scope } from '../../kernels/memory.js';
import { type ReducedSizes, reduceImage, reduceMask, reducePair } from '../../large/reduce.js';
import { methodOf } from '../../methods/catalogue.js';

type Reference = Pick<ImagePair, 'reference' | 'referenceMask'>;

/** `register` takes this in place of a plain pair. */
export interface PreparedPair extends ImagePair {
  prepared?: PreparedReference;
}

/** It saves time and changes no result. It holds kernel memory, so `release` it when the last run has ended. */
export class PreparedReference {
  private readonly scope = new Scope();
  /** The reference as the method gets it, reduced or not, and what the method prepared of it. */
  private first?: Reference & { size: string; shared: unknown };

  constructor(
    readonly reference: Image,
    readonly referenceMask: Image | undefined,
    private readonly options: RegistrationOptions,
  ) {}

  pairWith(template: Image, templateMask?: Image): PreparedPair {
    return { template, templateMask, reference: this.reference, referenceMask: this.referenceMask, prepared: this };
  }

  release(): void {
    this.first = undefined;
    this.scope.release();
  }

  /** For `register`: the pair as the method gets it, and what the method shares between runs. Nothing for another task. */
  async share(
    pair: ImagePair,
    options: RegistrationOptions,
    sizes?: ReducedSizes,
  ): Promise<{ pair: ImagePair; shared: unknown } | undefined> {
    const isOwn = pair.reference === this.reference && pair.referenceMask === this.referenceMask;
    if (!isOwn || options.method !== this.options.method) return undefined;
    const { prepare } = await methodOf(options.method).load();
    const size = sizes?.reference ?? pair.reference.grid.size;
    if (!this.first) {
      const reference = reduceImage(this.reference, size);
      const referenceMask = this.referenceMask && reduceMask(this.referenceMask, this.reference, reference);
      const shared = prepare?.(reference, referenceMask, this.options, this.scope);
      this.first = { reference, referenceMask, size: String(size), shared };
    }
    if (this.first.size !== String(size)) return undefined;
    const { reference, referenceMask, shared } = this.first;
    const own = { ...pair, reference, referenceMask };
    return { pair: sizes ? reducePair(own, sizes) : own, shared };
  }
}
