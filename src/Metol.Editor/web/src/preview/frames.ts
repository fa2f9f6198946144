import { address, type Point, type Values } from "../api";

export interface FrameRequest {
  path: string;
  values: Values;
  width: number;
  height: number;
  centre?: Point | null;
  shrink?: number;
  space?: PredefinedColorSpace;
  /** Asks for a shader in place of pixels, and names what need not be sent again. */
  held?: string[];
  next?: string;
}

export interface Texture {
  name: string;
  width: number;
  height: number;
  channels: 1 | 2 | 4;
  bits: 16 | 32;
  offset: number | null;
}

export interface Shader {
  program: string;
  text: string | null;
  uniforms: number;
  uniformCount: number;
  source: Texture;
  textures: Texture[];
}

/** A region of the picture, whose whole size at this scale is also given. Offsets point into `bytes`. */
export interface Frame {
  id: number;
  error?: string;
  x: number;
  y: number;
  width: number;
  height: number;
  fullWidth: number;
  fullHeight: number;
  pixels: number;
  shader: Shader | null;
  milliseconds: number;
  bytes: ArrayBuffer;
}

/** Puts frames on a canvas. */
export interface Painter {
  readonly canvas: HTMLCanvasElement;
  readonly space: PredefinedColorSpace;
  /** Undefined if it takes finished pixels. */
  readonly held?: string[];
  paint(frame: Frame, markClipping: boolean): void;
  /** RGBA pixels of the last frame, without marks. They may be a sample. */
  sample(): Uint8Array | Uint8ClampedArray;
}

/** The line to the engine. It reconnects by itself, and then asks again. */
export class FrameSocket {
  private socket!: WebSocket;
  private pending?: { message: string; resolve: (frame: Frame | null) => void };
  private id = 0;

  constructor(private readonly onState: (isConnected: boolean) => void = () => undefined) {
    this.connect();
  }

  /** Resolves to null if a later request overtakes this one. */
  ask(request: FrameRequest): Promise<Frame | null> {
    this.pending?.resolve(null);
    return new Promise((resolve) => {
      this.pending = { message: JSON.stringify({ ...request, id: ++this.id }), resolve };
      if (this.socket.readyState === WebSocket.OPEN) this.socket.send(this.pending.message);
    });
  }

  private connect(): void {
    this.socket = new WebSocket(`ws://${location.host}${address("frames")}`);
    this.socket.binaryType = "arraybuffer";
    this.socket.onopen = () => {
      this.onState(true);
      if (this.pending) this.socket.send(this.pending.message);
    };
    this.socket.onclose = () => {
      this.onState(false);
      setTimeout(() => this.connect(), 1000);
    };
    this.socket.onmessage = ({ data: bytes }: MessageEvent<ArrayBuffer>) => {
      const length = new DataView(bytes).getInt32(bytes.byteLength - 4, true);
      const frame = JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, bytes.byteLength - 4 - length, length))) as Frame;
      if (frame.id !== this.id) return;
      this.pending?.resolve({ ...frame, bytes });
      this.pending = undefined;
    };
  }
}

/** Setting a canvas's size clears and reallocates it, even if the size is the same. */
export function fitCanvas(canvas: HTMLCanvasElement, frame: Frame): void {
  if (canvas.width !== frame.width) canvas.width = frame.width;
  if (canvas.height !== frame.height) canvas.height = frame.height;
}
