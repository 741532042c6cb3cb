import type { ReactElement, ReactNode } from 'react';
import { create } from 'zustand';

const useQuestion = create<{ dialog?: ReactNode }>(() => ({}));

let lastAnswered: Promise<unknown> = Promise.resolve();

/** Shows a dialog and waits for its answer, which is undefined if it is closed. Questions take turns. */
export function ask<Answer>(dialog: (answer: (value?: Answer) => void) => ReactNode): Promise<Answer | undefined> {
  const answered = lastAnswered.then(
    () =>
      new Promise<Answer | undefined>((resolve) => {
        const answer = (value?: Answer): void => {
          useQuestion.setState({ dialog: undefined });
          resolve(value);
        };
        useQuestion.setState({ dialog: <div key={crypto.randomUUID()}>{dialog(answer)}</div> });
      }),
  );
  lastAnswered = answered;
  return answered;
}

export function Question(): ReactElement {
  return <>{useQuestion((state) => state.dialog)}</>;
}
