import { signal } from "@preact/signals";
import { get, post, type Values } from "../api";
import { difference, neutral, only, same } from "./catalogue";
import { apply, ask, lookOf } from "./commands";
import { values } from "./edits";
import { targets } from "./library";
import type { Sidecar } from "./sidecar";
import { attempt, say } from "./view";

export interface Preset {
  name: string;
  isOwn: boolean;
  values: Values;
  description: string | null;
  problem: string | null;
}

export const presets = signal<Preset[]>([]);

let asked = 0;

/** Answers can overtake each other, and only the last question's counts. */
async function load(): Promise<void> {
  const own = ++asked;
  const found = await get<Preset[]>("presets");
  if (own === asked) presets.value = found;
}

export async function savePreset(name: string): Promise<void> {
  await post("presets", { name, values: difference({}, lookOf(values.value)) });
  await load();
}

export async function importPresets(files: File[]): Promise<void> {
  for (const file of files) {
    const notes = await post<string[]>("presets/import", file, { name: file.name });
    say(notes.join(" ") || `Imported ${file.name}`);
    await load();
  }
}

/** What presets have replaced, newest first. Undo may bring back any of them. */
const applied = new WeakMap<Sidecar, { replaced: Values; preset: Values }[]>();

/**
 * A recipe with the preset that it shows taken off, so that looks do not pile up. That preset is known by its values, most of
 * which are still there; what it replaced is neutral unless this page remembers it.
 */
export function withoutPreset(sidecar: Sidecar): Values {
  const now = { ...neutral, ...sidecar.values.peek() };
  const intact = (preset: Values): Values => only(preset, (key) => same(preset[key], now[key]));
  const count = (preset: Values): number => Object.keys(preset).filter((key) => !same(preset[key], neutral[key])).length;
  const listed = presets.peek().map((preset) => ({ replaced: neutral, preset: preset.values, left: count(intact(preset.values)) })).sort((a, b) => b.left - a.left);
  const shown = [...(applied.get(sidecar) ?? []), ...listed].find(({ preset }) => count(intact(preset)) > 0.6 * count(preset));
  const taken = intact(shown?.preset ?? {});
  return { ...now, ...only(shown?.replaced ?? {}, (key) => key in taken) };
}

export function applyPreset(preset: Values): void {
  apply(targets.value, async (sidecar) => {
    const base = withoutPreset(sidecar);
    const own = only(preset, (key) => key !== "auto");
    applied.set(sidecar, [{ replaced: only(base, (key) => key in own), preset: own }, ...(applied.get(sidecar) ?? [])]);
    return { ...base, ...(preset.auto ? await ask("auto", sidecar) : {}), ...own };
  });
}

attempt(load());
