import { signal, useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { get } from "../api";
import { title, type Setting } from "../state/catalogue";
import { change, valueOf } from "../state/edits";
import { nameOf } from "../state/library";
import { attempt, say } from "../state/view";
import { Choice } from "./Choice";
import { Slider } from "./Slider";
import { TextField } from "./TextField";

const luts = signal<string[]>([]);
const findLuts = (): void => attempt(get<string[]>("luts").then((found) => (luts.value = found)));
findLuts();

/** The control that suits a setting's kind. */
export function Control({ setting }: { setting: Setting }): JSX.Element {
  return setting.kind === "number" || setting.kind === "integer" ? <Slider setting={setting} /> : <Field setting={setting} />;
}

function Field({ setting }: { setting: Setting }): JSX.Element {
  const { key, kind } = setting;
  const value = useComputed(() => valueOf(key)).value;
  const common = { id: key, label: title(key), value: String(value), set: (chosen: string) => change({ [key]: chosen }) };
  const type = (text: string): void => (!text || new RegExp(setting.pattern ?? "").test(text) ? common.set(text) : say(`${title(setting.name)} cannot be "${text}". ${setting.help}`, true));
  return (
    <div class="row wide" title={setting.help} onPointerEnter={setting.isPath ? findLuts : undefined}>
      <label for={key}>{setting.isPath ? "File" : title(setting.name)}</label>
      {kind === "choice" ? <Choice {...common} choices={setting.choices} />
        : setting.isPath ? <Choice {...common} choices={["", ...luts.value]} name={(path) => nameOf(path) || (luts.value.length ? "None" : "No .cube files in this folder")} />
        : kind === "switch" ? <input id={key} type="checkbox" checked={value === true} onChange={({ currentTarget }) => change({ [key]: currentTarget.checked })} />
        : Array.isArray(value) ? <button id={key} disabled={value.length === 0} onClick={() => change({ [key]: setting.neutral })}>{value.length ? "Remove" : "None"}</button>
        : <TextField id={key} aria-label={common.label} text={common.value} set={type} />}
    </div>
  );
}
