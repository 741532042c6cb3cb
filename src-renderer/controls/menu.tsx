import * as Dropdown from '@radix-ui/react-dropdown-menu';
import * as Floating from '@radix-ui/react-popover';
import type { LucideIcon } from 'lucide-react';
import { Fragment, type ReactElement, type ReactNode } from 'react';
import './overlay.css';

export interface MenuItem {
  label: string;
  icon?: LucideIcon;
  /** A shortcut or a file type, shown at the far end. */
  detail?: string;
  disabled?: boolean;
  onSelect(): void;
}

interface Anchored {
  /** A `Button` or an `IconButton`. */
  trigger: ReactElement;
  align?: 'start' | 'end';
}

const PLACEMENT = { sideOffset: 4, collisionPadding: 8 };

/** Commands under a button. A line parts each group from the next. */
export function Menu({
  trigger,
  align = 'start',
  groups,
}: Anchored & { groups: readonly (readonly MenuItem[])[] }): ReactElement {
  const filled = groups.filter((group) => group.length > 0);
  return (
    <Dropdown.Root modal={false}>
      <Dropdown.Trigger asChild>{trigger}</Dropdown.Trigger>
      <Dropdown.Content className="floating menu" align={align} loop {...PLACEMENT}>
        {filled.map((group, position) => (
          <Fragment key={position}>
            {position > 0 && <Dropdown.Separator className="menu-separator" />}
            {group.map(({ label, icon: Icon, detail, disabled, onSelect }, index) => (
              <Dropdown.Item key={index} className="menu-item" disabled={disabled} onSelect={() => onSelect()}>
                {Icon && <Icon aria-hidden />}
                <span className="grow truncate">{label}</span>
                {detail && <span className="hint">{detail}</span>}
              </Dropdown.Item>
            ))}
          </Fragment>
        ))}
      </Dropdown.Content>
    </Dropdown.Root>
  );
}

/** A few controls under a button. */
export function Popover({
  trigger,
  align = 'start',
  side,
  label,
  children,
}: Anchored & { side?: 'right'; label: string; children: ReactNode }): ReactElement {
  return (
    <Floating.Root>
      <Floating.Trigger asChild>{trigger}</Floating.Trigger>
      <Floating.Portal>
        <Floating.Content className="floating popover" aria-label={label} side={side} align={align} {...PLACEMENT}>
          {children}
        </Floating.Content>
      </Floating.Portal>
    </Floating.Root>
  );
}
