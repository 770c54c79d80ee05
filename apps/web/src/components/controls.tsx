import { parseAsStringLiteral, useQueryState } from "nuqs";
import { type ComponentProps, type ReactNode, useEffect, useEffectEvent, useState } from "react";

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

/** A choice that the address keeps under `key`, and the buttons that make it. The first of `names` is the default. */
export function useToggles<T extends string>(key: string, label: string, names: Record<T, string>): [T, ReactNode] {
  const options = Object.keys(names) as [T, ...T[]];
  const [value, onChange] = useQueryState(key, parseAsStringLiteral(options).withDefault(options[0]));
  return [value, <Toggles key={key} {...{ label, value, options, onChange }} getLabel={(option) => names[option]} />];
}

interface NumberChoice {
  readonly label: string;
  readonly value: number | null;
  readonly placeholder?: string;
  readonly onChange: (value: number | null) => void;
}

/** A longer pause in typing means that the number is complete. */
const TYPING_PAUSE_MS = 300;

/** Reports a number once it is complete, so that typing 12 does not first ask for 1. */
export function WholeNumber({ label, value, placeholder, onChange }: NumberChoice): ReactNode {
  const [typed, setTyped] = useState<string>();
  const commit = (): void => {
    if (typed !== undefined) onChange(typed === "" ? null : Number(typed));
    setTyped(undefined);
  };
  const onPause = useEffectEvent(commit);
  useEffect(() => {
    // An emptied field is about to get another number.
    const timer = typed ? setTimeout(onPause, TYPING_PAUSE_MS) : undefined;
    return () => clearTimeout(timer);
  }, [typed]);
  return (
    <label className="flex items-center gap-2 text-sm text-muted">
      {label}
      <input
        className="control w-20"
        inputMode="numeric"
        maxLength={9}
        placeholder={placeholder}
        value={typed ?? value ?? ""}
        onChange={({ target }) => /^\d*$/.test(target.value) && setTyped(target.value)}
        onKeyDown={({ key }) => key === "Enter" && commit()}
        onBlur={commit}
      />
    </label>
  );
}
