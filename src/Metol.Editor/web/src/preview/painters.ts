export { EnginePainter } from "./engine-painter";
export { FrameSocket } from "./frames";
export { GpuPainter } from "./gpu-painter";
