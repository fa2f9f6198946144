import { batch, signal } from "@preact/signals";
import { address, explain, get, Refusal, request, type Values } from "../api";
import { difference, isEmpty, neutral, session } from "./catalogue";
import { update } from "./library";

/** A sidecar as the server found it. */
interface Saved {
  version: string;
  values: Values;
  look: string;
  problem: string | null;
}

const quietTime = 300;
const retryTime = 2000;
const draftPrefix = `draft:${session.root}\n`;
const deferredPrefix = `deferred:${session.root}\n`;
const known = new Map<string, Promise<Sidecar>>();

/** The sidecars with edits that are not on the disk yet. */
export const unsaved = signal<readonly Sidecar[]>([]);

/** One photo's recipe, which saves itself. Until it has, the browser keeps a draft that survives a reload or a restart. */
export class Sidecar {
  readonly values = signal<Values>({});
  readonly problem = signal<string | null>(null);
  readonly failure = signal<string | null>(null);

  /** What another tab or program has written meanwhile. Saving waits for the user's choice. */
  readonly rival = signal<Saved | null>(null);
  private timer = 0;
  private saving: Promise<void> = Promise.resolve();

  constructor(readonly path: string, private saved: Saved) {
    const draft = localStorage.getItem(draftPrefix + path);
    if (draft === null) {
      this.adopt(saved, saved.problem ? {} : deferredFor(path));
    } else {
      const kept = JSON.parse(draft) as { saved: Saved; values: Values };
      this.saved = kept.saved;
      this.set({ ...kept.values, ...deferredFor(path) });
    }

    localStorage.removeItem(deferredPrefix + path);
  }

  private get changes(): Values {
    return difference(this.saved.values, this.values.peek());
  }

  set(values: Values): void {
    const dirty = !isEmpty(difference(this.saved.values, values));
    batch(() => {
      this.values.value = values;
      update(this.path, { rating: Number(values["metadata.rating"] ?? 0), flag: String(values["metadata.flag"] ?? neutral["metadata.flag"]) });
      if (dirty !== unsaved.peek().includes(this)) unsaved.value = dirty ? [...unsaved.peek(), this] : unsaved.peek().filter((other) => other !== this);
    });
    this.saveIn(quietTime);
    try {
      if (dirty) localStorage.setItem(draftPrefix + this.path, JSON.stringify({ saved: this.saved, values }));
      else localStorage.removeItem(draftPrefix + this.path);
    } catch {
      // The browser's store is full. The edit is still saved, and the page warns before it closes.
    }
  }

  /** Resolves when the edit is saved, or has failed to be. */
  save(): Promise<void> {
    return (this.saving = this.saving.then(() => this.send()));
  }

  /** Takes up what others have written, unless there is an edit here, whose save will find out. */
  refresh(): Promise<void> {
    return (this.saving = this.saving.then(async () => {
      const found = isEmpty(this.changes) ? await get<Saved>("recipe", { path: this.path }).catch(() => null) : null;
      if (found && isEmpty(this.changes) && JSON.stringify(found) !== JSON.stringify(this.saved)) this.adopt(found, {});
    }));
  }

  /** Either way, the other program's changes to keys that were not touched here stay. */
  settle(winner: "mine" | "theirs"): void {
    if (this.rival.value) this.adopt(this.rival.value, winner === "mine" ? this.changes : {});
  }

  private adopt(saved: Saved, changes: Values): void {
    this.saved = saved;
    batch(() => {
      this.problem.value = saved.problem;
      this.rival.value = this.failure.value = null;
      update(this.path, { look: saved.look, problem: saved.problem });
      const values = { ...saved.values, ...changes };
      this.set(isEmpty(difference(values, this.values.peek())) ? this.values.peek() : values);
    });
  }

  private saveIn(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.save(), delay);
  }

  private async send(): Promise<void> {
    const [sent, changes] = [this.values.peek(), this.changes];
    if (isEmpty(changes) || this.rival.peek()) return;
    try {
      const response = await request(address("recipe"), { path: this.path, version: this.saved.version, values: changes }, { keepalive: document.hidden });
      const found = (await response.json()) as Saved;

      // A save whose answer was lost meets its own result as a conflict.
      if (response.ok || (!found.problem && isEmpty(difference(found.values, sent)))) this.adopt(found, difference(sent, this.values.peek()));
      else if (!found.problem) this.rival.value = found;
      else throw new Refusal(found.problem, response.status);
    } catch (error) {
      this.failure.value = explain(error);
      this.saveIn(retryTime);
    }
  }
}

export function sidecarOf(path: string): Promise<Sidecar> {
  const found = known.get(path) ?? get<Saved>("recipe", { path }).then((saved) => new Sidecar(path, saved));
  known.set(path, found);
  found.catch(() => known.delete(path));
  return found;
}

const deferredFor = (path: string): Values => JSON.parse(localStorage.getItem(deferredPrefix + path) ?? "{}") as Values;

/** Keeps changes to a photo whose sidecar cannot be fetched now, until it can. */
export function defer(path: string, changes: Values): void {
  localStorage.setItem(deferredPrefix + path, JSON.stringify({ ...deferredFor(path), ...changes }));
  update(path, { ...("metadata.rating" in changes && { rating: Number(changes["metadata.rating"]) }), ...("metadata.flag" in changes && { flag: String(changes["metadata.flag"]) }) });
}

/** Opening a sidecar takes up what the browser has kept for it. */
function resume(prefix: string): void {
  for (const key of Object.keys(localStorage).filter((name) => name.startsWith(prefix))) sidecarOf(key.slice(prefix.length)).catch(() => undefined);
}

export async function saveAll(): Promise<void> {
  await Promise.all(unsaved.peek().map((sidecar) => sidecar.save()));
}

resume(draftPrefix);
resume(deferredPrefix);
setInterval(() => resume(deferredPrefix), retryTime);
addEventListener("visibilitychange", () => void saveAll());
addEventListener("beforeunload", (event) => {
  if (unsaved.peek().some((sidecar) => sidecar.failure.peek() ?? sidecar.rival.peek())) event.preventDefault();
});
