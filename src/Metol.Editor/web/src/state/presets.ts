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

async function load(): Promise<void> {
  presets.value = await get<Preset[]>("presets");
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
