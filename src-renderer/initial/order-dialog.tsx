import { ArrowUp } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { ListedTransform, PickedTransform } from '../../src-shared/protocol/transforms.js';
import { PROGRAMS } from '../../src-shared/transform-programs.js';
import { Button, IconButton } from '../controls/button.js';
import { Dialog } from '../controls/dialog.js';
import { Select } from '../controls/select.js';
import { inLikelyOrder } from '../files/transform-files.js';
import './initial.css';

interface Row extends ListedTransform {
  /** One of `usesOf`, or `unused`. */
  use: string;
}

interface Use extends Omit<PickedTransform, 'source'> {
  value: string;
  label: string;
  disabled?: boolean;
}

interface Props {
  listed: ListedTransform[];
  answer(transforms?: PickedTransform[]): void;
}

function usesOf({ readings, invertible }: ListedTransform): Use[] {
  if (!readings) {
    return [
      { value: 'forward', label: 'As it is' },
      { value: 'inverse', label: 'Inverted', inverse: true, disabled: !invertible },
    ];
  }
  return readings.map(({ program, inverse }, at) => ({
    value: String(at),
    label: `${PROGRAMS[program]}${inverse ? ', inverted' : ''}`,
    program,
    inverse,
  }));
}

/** A file that does not say whose it is starts with a reading only if the images back that. */
function likelyUse({ readings }: ListedTransform): string {
  const best = readings?.findIndex(({ fitsBest }) => fitsBest);
  return best === undefined ? 'forward' : best < 0 ? 'unused' : String(best);
}

function firstRows(listed: ListedTransform[]): Row[] {
  const likely = inLikelyOrder(listed);
  return [
    ...likely.map((item): Row => ({ ...item, use: likelyUse(item) })),
    ...listed.filter((item) => !likely.includes(item)).map((item): Row => ({ ...item, use: 'unused' })),
  ];
}

function explanation(listed: ListedTransform[]): string {
  if (listed.length > 1) {
    const unnamed = listed.some(({ readings }) => readings)
      ? ' Where a file does not say whose it is, choose its program.'
      : '';
    return `A point of the reference goes through them from the top down, as in antsApplyTransforms.${unnamed}`;
  }
  const best = usesOf(listed[0]).find(({ value }) => value === likelyUse(listed[0]));
  const fit = best ? `The images match best with ${best.label}.` : 'Choose the one that wrote it.';
  return `The file does not say, and each program has coordinates of its own. ${fit}`;
}

/** Asks how several transforms make one chain, and whose a transform is that does not say. */
export function OrderDialog({ listed, answer }: Props): ReactElement {
  const [rows, setRows] = useState(() => firstRows(listed));
  const isAlone = listed.length === 1;
  const used = rows.flatMap((row) =>
    usesOf(row)
      .filter(({ value }) => value === row.use)
      .map(({ inverse, program }) => ({ source: row.source, inverse, program })),
  );
  const open = (): void => answer(used);
  return (
    <Dialog
      title={isAlone ? 'Which program wrote this transform?' : 'In which order do they apply?'}
      onClose={() => answer()}
      actions={
        <Button variant="primary" disabled={used.length === 0} onClick={open}>
          Open
        </Button>
      }
    >
      <p>{explanation(listed)}</p>
      <ol className="stack transform-order">
        {rows.map((row, at) => (
          <li key={row.source.ticket} className="row" data-unused={!isAlone && row.use === 'unused'}>
            {!isAlone && (
              <IconButton
                icon={ArrowUp}
                label={`Move ${row.source.name} up`}
                disabled={at === 0}
                onClick={() => setRows(rows.with(at - 1, row).with(at, rows[at - 1]))}
              />
            )}
            <span className="grow truncate" title={row.source.name}>
              {row.source.name}
            </span>
            <Select
              hideLabel
              label={`How to use ${row.source.name}`}
              value={row.use}
              choices={[...usesOf(row), { value: 'unused', label: isAlone ? 'Choose…' : 'Left out' }]}
              onChange={(use) => setRows(rows.with(at, { ...row, use }))}
            />
          </li>
        ))}
      </ol>
    </Dialog>
  );
}
