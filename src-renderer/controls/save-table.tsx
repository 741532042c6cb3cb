// The one way in which a table, a list or a chart on the screen is saved as CSV.
import { Download } from 'lucide-react';
import { type Context, type ReactElement, createContext, use } from 'react';
import { IconButton } from './button.js';

export type Cell = string | number | undefined;

export interface TableFile {
  /** As it follows "Save", such as "the profile". */
  what: string;
  /** The end of the file's name, without `.csv`. */
  name: string;
  /** The header first. Numbers keep all their digits. */
  cells(): Cell[][] | Promise<Cell[][]>;
}

/** The page says how a file is written, since controls know no host. */
export const TableSaver: Context<(file: TableFile) => void> = createContext<(file: TableFile) => void>(() => {
  throw new Error('A table was saved outside of a TableSaver.');
});

export function SaveTableButton({ disabled, ...file }: TableFile & { disabled?: boolean }): ReactElement {
  const save = use(TableSaver);
  return (
    <IconButton
      className="save-table"
      icon={Download}
      label={`Save ${file.what} as CSV`}
      disabled={disabled}
      onClick={() => save(file)}
    />
  );
}
