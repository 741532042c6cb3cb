/** Something the user can put right. The message is the one or two plain sentences that they see. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

export class CancelledError extends Error {
  override readonly name: string = 'CancelledError';

  constructor() {
    super('Cancelled.');
  }
}
