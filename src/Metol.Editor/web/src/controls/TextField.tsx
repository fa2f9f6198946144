import type { InputHTMLAttributes, JSX, TargetedEvent, TargetedKeyboardEvent } from "preact";
import { useState } from "preact/hooks";

type Props = Pick<InputHTMLAttributes, "id" | "class" | "inputMode" | "aria-label" | "onFocus" | "onKeyDown"> & { text: string; set: (typed: string) => void };

/** Hands over its text on Enter or on leaving. Until then, what is being typed is not replaced by a value that arrives. */
export function TextField({ text, set, ...rest }: Props): JSX.Element {
  const [draft, setDraft] = useState<string>();
  const finish = ({ currentTarget }: TargetedEvent<HTMLInputElement>): void => {
    setDraft(undefined);
    set(currentTarget.value.trim());
  };
  const key = (event: TargetedKeyboardEvent<HTMLInputElement>): void => {
    rest.onKeyDown?.(event);
    if (event.defaultPrevented) setDraft(undefined);
  };
  return <input {...rest} value={draft ?? text} onInput={({ currentTarget }) => setDraft(currentTarget.value)} onKeyDown={key} onChange={finish} onBlur={() => setDraft(undefined)} />;
}
