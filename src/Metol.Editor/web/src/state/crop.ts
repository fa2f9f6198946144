import type { Point, Values } from "../api";
import { clamp, round } from "../numbers";
import { valueOf } from "./edits";

/** A rectangle in pixels of the photo as it is shown: turned and mirrored, but not straightened. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

const quarterTurns = (): number => ((Number(valueOf("crop.rotate")) + 360) / 90) % 4;
const mirror = ([x, y]: Point): Point => [["horizontal", "both"].includes(String(valueOf("crop.flip"))) ? 1 - x : x, ["vertical", "both"].includes(String(valueOf("crop.flip"))) ? 1 - y : y];
const turn = ([x, y]: Point, times: number): Point => (times === 0 ? [x, y] : turn([1 - y, x], times - 1));
const between = (a: Point, b: Point): Box => ({ x: Math.min(a[0], b[0]), y: Math.min(a[1], b[1]), width: Math.abs(a[0] - b[0]), height: Math.abs(a[1] - b[1]) });

/** A mirror makes a clockwise angle look anticlockwise. */
export const angleSign = (): number => (["horizontal", "vertical"].includes(String(valueOf("crop.flip"))) ? -1 : 1);

export function lockedRatio(): number | undefined {
  const [across, down = 1] = String(valueOf("crop.aspect")).split(/[:x/]/).map(Number);
  return across ? across / down : undefined;
}

/** How much of the photo a box covers once the photo is straightened under it. */
export function reach(box: Box): Point {
  const radians = (Math.abs(Number(valueOf("crop.angle"))) * Math.PI) / 180;
  return [box.width * Math.cos(radians) + box.height * Math.sin(radians), box.width * Math.sin(radians) + box.height * Math.cos(radians)];
}

/** What the recipe keeps of a photo that is shown at this size, after the aspect and the angle have trimmed it. */
export function cropBox([width, height]: Point): Box {
  const [left, top] = [Number(valueOf("crop.x")), Number(valueOf("crop.y"))];
  const far: Point = [Math.min(left + Number(valueOf("crop.width")), 1), Math.min(top + Number(valueOf("crop.height")), 1)];
  const part = between(mirror(turn([left, top], quarterTurns())), mirror(turn(far, quarterTurns())));
  const [middleX, middleY, ratio] = [(part.x + part.width / 2) * width, (part.y + part.height / 2) * height, lockedRatio()];
  const sized = (across: number, down: number): Box => ({ x: middleX - across / 2, y: middleY - down / 2, width: across, height: down });
  const whole = sized(part.width * width, part.height * height);
  const box = ratio ? sized(Math.min(whole.width, whole.height * ratio), Math.min(whole.height, whole.width / ratio)) : whole;
  const [across, down] = reach(box);
  const fit = Math.min(1, (2 * Math.min(middleX, width - middleX)) / across, (2 * Math.min(middleY, height - middleY)) / down) || 0;
  return sized(box.width * fit, box.height * fit);
}

export function cropValues(box: Box, [width, height]: Point): Values {
  const stored = (x: number, y: number): Point => turn(mirror([clamp(x / width, 0, 1), clamp(y / height, 0, 1)]), (4 - quarterTurns()) % 4);
  const part = between(stored(box.x, box.y), stored(box.x + box.width, box.y + box.height));
  return { "crop.x": round(part.x, 4), "crop.y": round(part.y, 4), "crop.width": Math.max(round(part.width, 4), 0.001), "crop.height": Math.max(round(part.height, 4), 0.001) };
}

/** Moves the edges that a handle holds: -1 is the left or top one, 1 the right or bottom one, and 0 neither. */
export function resized(box: Box, [sideX, sideY]: Point, [dx, dy]: Point, [width, height]: Point): Box {
  const [anchorX, anchorY] = [box.x + (box.width * (1 - sideX)) / 2, box.y + (box.height * (1 - sideY)) / 2];
  const room = (side: number, anchor: number, length: number): number => (side < 0 ? anchor : side > 0 ? length - anchor : 2 * Math.min(anchor, length - anchor));
  const [roomX, roomY, ratio] = [room(sideX, anchorX, width), room(sideY, anchorY, height), lockedRatio()];
  let [across, down] = [clamp(box.width + sideX * dx, 16, roomX), clamp(box.height + sideY * dy, 16, roomY)];
  if (ratio) {
    across = Math.min(Math.max(sideX ? across : 0, sideY ? down * ratio : 0), roomX, roomY * ratio);
    down = across / ratio;
  }

  return { x: anchorX - (across * (1 - sideX)) / 2, y: anchorY - (down * (1 - sideY)) / 2, width: across, height: down };
}
