import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactElement } from 'react';
import './button.css';

interface ButtonProps extends ComponentProps<'button'> {
  variant?: 'primary' | 'plain' | 'quiet';
  icon?: LucideIcon;
}

export function Button({
  variant = 'plain',
  icon: Icon,
  className = '',
  children,
  ...rest
}: ButtonProps): ReactElement {
  return (
    <button type="button" className={`button button-${variant} ${className}`} {...rest}>
      {Icon && <Icon aria-hidden />}
      {children}
    </button>
  );
}

interface IconButtonProps extends Omit<ComponentProps<'button'>, 'children'> {
  icon: LucideIcon;
  /** The tooltip, and the name that a screen reader gives. */
  label: string;
  /** Makes it a toggle. */
  pressed?: boolean;
}

export function IconButton({ label, pressed, className = '', ...rest }: IconButtonProps): ReactElement {
  return (
    <Button
      variant="quiet"
      className={`button-icon ${className}`}
      title={label}
      aria-label={label}
      aria-pressed={pressed}
      {...rest}
    />
  );
}
