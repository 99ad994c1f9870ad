/** A kernel of one size on one device, with every buffer that it needs. */
export interface Launcher {
  /** Uploads the positions and starts the kernel, without waiting for it. */
  launch(positions: Float32Array, count: number): void;
  /** Waits until the device is idle. */
  settle(): Promise<void>;
  /** Waits for the kernel, and lends `use` the losses. It throws if the launch failed. */
  read(use: (losses: Float32Array) => void): Promise<void>;
}
