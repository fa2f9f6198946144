export { EnginePainter } from "./engine-painter";
export { fetchFrame } from "./frames";
export { GpuPainter } from "./gpu-painter";
