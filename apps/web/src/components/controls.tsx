import type { ComponentProps, ReactNode } from "react";

export function Button({ className = "", ...props }: ComponentProps<"button">): ReactNode {
  return <button type="button" {...props} className={`button ${className}`} />;
}

type Key = string | number | null;

interface Choice<T> {
  readonly label: string;
  readonly value: T;
  readonly options: readonly T[];
  readonly getLabel?: (option: T) => string;
  readonly onChange: (option: T) => void;
}

export function Select<T extends Key>({ label, value, options, getLabel = String, onChange }: Choice<T>): ReactNode {
  return (
    <label className="flex max-w-full items-center gap-2 text-sm text-muted">
      <span className="shrink-0">{label}</span>
      <select
        className="control min-w-0"
        value={options.indexOf(value)}
        onChange={({ target }) => onChange(options[Number(target.value)] as T)}
      >
        {options.map((option, i) => (
          <option key={option} value={i}>
            {getLabel(option)}
          </option>
        ))}
      </select>
    </label>
  );
}

/** A few choices, all in sight. */
export function Toggles<T extends Key>({ label, value, options, getLabel = String, onChange }: Choice<T>): ReactNode {
  return (
    <fieldset aria-label={label} className="flex min-w-0 flex-wrap gap-1">
      {options.map((option) => (
        <Button key={option} aria-pressed={option === value} onClick={() => onChange(option)}>
          {getLabel(option)}
        </Button>
      ))}
    </fieldset>
  );
}

interface NumberChoice {
  readonly label: string;
  readonly value: number | null;
  readonly placeholder?: string;
  readonly onChange: (value: number | null) => void;
}

export function WholeNumber({ label, value, placeholder, onChange }: NumberChoice): ReactNode {
  return (
    <label className="flex items-center gap-2 text-sm text-muted">
      {label}
      <input
        className="control w-20"
        inputMode="numeric"
        maxLength={9}
        placeholder={placeholder}
        value={value ?? ""}
        onChange={({ target }) =>
          /^\d*$/.test(target.value) && onChange(target.value === "" ? null : Number(target.value))
        }
      />
    </label>
  );
}
