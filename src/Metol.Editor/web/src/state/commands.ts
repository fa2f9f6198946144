import { signal } from "@preact/signals";
import { post, type Point, type Values } from "../api";
import { counted } from "../numbers";
import { difference, isLook, neutral, only, panelOf } from "./catalogue";
import { changeAll, open } from "./edits";
import { current, nameOf, targets } from "./library";
import { sidecarOf, type Sidecar } from "./sidecar";
import { attempt, mode, say, tool } from "./view";

export const copied = signal<Values | null>(null);

/** As in Lightroom, most commands take the selection in the grid and the shown photo elsewhere. */
const chosen = (): string[] => (mode.value === "develop" && current.value ? [current.value] : targets.value);

function apply(paths: string[], changesFor: (sidecar: Sidecar) => Values | Promise<Values>): void {
  attempt((async () => {
    const edits: [Sidecar, Values][] = [];
    for (const path of paths) {
      const sidecar = await sidecarOf(path);
      edits.push([sidecar, await changesFor(sidecar)]);
    }

    changeAll(edits);
  })());
}

const ask = (route: string, sidecar: Sidecar, more: object = {}): Promise<Values> => post(route, { path: sidecar.path, values: sidecar.values.peek(), ...more });

export const rate = (stars: number): void => apply(chosen(), () => ({ "metadata.rating": stars }));
export const flag = (verdict: string): void => apply(chosen(), () => ({ "metadata.flag": verdict }));
export const auto = (): void => apply(chosen(), (sidecar) => ask("auto", sidecar));
export const reset = (): void => apply(chosen(), () => only(neutral, (key) => panelOf(key) !== "metadata"));
export const toggleBlackAndWhite = (): void => apply(chosen(), (sidecar) => ({ "mixer.black_and_white": !sidecar.values.peek()["mixer.black_and_white"] }));

export function turn(degrees: number): void {
  apply(chosen(), (sidecar) => {
    const values = { ...neutral, ...sidecar.values.peek() };
    const isMirrored = values["crop.flip"] === "horizontal" || values["crop.flip"] === "vertical";
    const [across = "", down = "1"] = String(values["crop.aspect"]).split(/[:x/]/);
    return { "crop.rotate": (Number(values["crop.rotate"]) + (isMirrored ? -degrees : degrees) + 720) % 360, "crop.aspect": across && `${down}:${across}` };
  });
}

export function matchTo(reference: string): void {
  tool.value = "none";
  say(`Matching to ${nameOf(reference)}`);
  apply(targets.value.filter((path) => path !== reference), async (sidecar) => {
    await (await sidecarOf(reference)).save();
    return ask("match", sidecar, { reference });
  });
}

export function pickNeutral([x, y]: Point): void {
  tool.value = "none";
  apply(chosen(), (sidecar) => ask("neutral", sidecar, { x, y }));
}

/** A match is fitted to one photo's colours, and the crop to its subject; neither is copied. */
export const lookOf = (values: Values): Values => only({ ...neutral, ...values }, (key) => isLook(key) && key !== "match.fit");

export function copy(): void {
  if (!open.value) return;
  copied.value = lookOf(open.value.values.value);
  say("Copied the settings, without the crop");
}

export function paste(): void {
  const look = copied.value;
  if (!look) return;
  apply(targets.value, () => look);
  say(`Pasted to ${counted(targets.value.length, "photo")}`);
}

/** What the last preset replaced. Trying another puts that back first, so that looks do not pile up. */
const underPreset = new WeakMap<Sidecar, { replaced: Values; preset: Values }>();

export function withoutPreset(sidecar: Sidecar): Values {
  const [last, values] = [underPreset.get(sidecar), sidecar.values.peek()];
  const touched = difference(values, { ...values, ...last?.preset });
  return { ...neutral, ...values, ...only(last?.replaced ?? {}, (key) => !(key in touched)) };
}

export function applyPreset(preset: Values): void {
  apply(targets.value, async (sidecar) => {
    const base = withoutPreset(sidecar);
    const own = only(preset, (key) => key !== "auto");
    underPreset.set(sidecar, { replaced: only(base, (key) => key in own), preset: own });
    return { ...base, ...(preset.auto ? await ask("auto", sidecar) : {}), ...own };
  });
}
