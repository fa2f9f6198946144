import { signal } from "@preact/signals";
import { get, post, type Values } from "../api";
import { difference } from "./catalogue";
import { lookOf } from "./commands";
import { values } from "./edits";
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

attempt(load());
