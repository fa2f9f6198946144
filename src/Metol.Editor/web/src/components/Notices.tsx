import type { JSX } from "preact";
import { connected } from "../api";
import { open } from "../state/edits";
import { nameOf } from "../state/library";
import { unsaved } from "../state/sidecar";
import { notice } from "../state/view";

/** Whatever stands between an edit and the disk stays on the screen until it is over. */
export function Notices(): JSX.Element {
  const failed = unsaved.value.find((sidecar) => sidecar.failure.value);
  const contested = unsaved.value.find((sidecar) => sidecar.rival.value);
  const problem = open.value?.problem.value;
  return (
    <div class="notices" role="status">
      {!connected.value && <p class="bad">The connection to Metol is lost. Your edits are kept, and will be saved when it is back. If you restart Metol, open its new link.</p>}
      {connected.value && failed && <p class="bad">Not saved: {failed.failure.value}</p>}
      {problem && <p class="bad">This photo's sidecar cannot be used, and is left as it is. {problem}</p>}
      {contested && (
        <p class="bad">
          <span>{nameOf(contested.path)} was changed in another tab or program.</span>
          <button onClick={() => contested.settle("theirs")}>Use that version</button>
          <button onClick={() => contested.settle("mine")}>Apply my changes to it</button>
        </p>
      )}
      {notice.value && <p class={notice.value.isError ? "bad" : ""}>{notice.value.text}</p>}
    </div>
  );
}
