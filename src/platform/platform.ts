// All that the core needs from its surroundings. `#platform` is node/ or browser/, as package.json's "imports" choose.
import type { KernelPlatform } from '../../kernels/devices/platform.js';
import type { ThreadPool } from './pool/pool.js';
import type { Connect } from './pool/protocol.js';

/** A file that only grows at its end. */
export interface AppendFile {
  /** Returns how many bytes it wrote. */
  append(text: string | Uint8Array): number;
  truncate(bytes: number): void;
  sync(): void;
  close(): void;
}

export interface Files {
  /** What is at a path, if anything. A device or a pipe counts as a file. */
  kindOf(path: string): 'file' | 'folder' | undefined;
  namesIn(folder: string): string[];
  /** A whole file, or standard input for `-`. Undefined if it has more than `maxBytes`. */
  read(path: string, maxBytes: number): Promise<Uint8Array | undefined>;
  readSync(path: string, maxBytes: number): Uint8Array | undefined;
  /** Visits the lines that have their end, in little memory, and returns how many bytes they take. */
  eachLine(path: string, visit: (line: string) => void): number;
  /** A reader sees the old file or the new one, and never a part. A long text can be given in pieces. */
  write(path: string, content: string | Iterable<string>): void;
  openToAppend(path: string): AppendFile;
  remove(path: string): void;
  /** With the folders above it. */
  makeFolder(path: string): void;
  /** Takes a folder for this process, and returns how to give it up. */
  lockFolder(path: string): Promise<() => void>;
  join(folder: string, name: string): string;
  /** The path of a file that another file names, relative to itself. */
  beside(file: string, name: string): string;
}

export interface CommandRun {
  /** Run by the system's shell. */
  readonly command: string;
  readonly input: string;
  /** The folder to run it in. Its program and script are still found from the present one. */
  readonly folder?: string;
  readonly timeoutSeconds?: number;
  readonly signal: AbortSignal;
}

/** `failure` says how it ended, unless that was with status 0. The texts are the ends of its outputs. */
export interface CommandEnd {
  readonly failure?: string;
  /** Set where the system could not start it, as when too many files are open. */
  readonly neverStarted?: boolean;
  readonly output: string;
  readonly errors: string;
}

export interface Terminal {
  columns(): number | undefined;
  hasColour(stream: 'stdout' | 'stderr'): boolean;
}

export interface Platform extends KernelPlatform {
  /** Of swarmfit, and of Node or the browser. */
  version(): string;
  runtimeVersion(): string;

  /** Of the parts one after another, in hexadecimal. */
  sha256(parts: Iterable<string | Float64Array>): string;
  readonly pool: ThreadPool;
  /** Starts a worker in a process of its own, where there are processes. */
  readonly connectProcess: Connect;
  /** Whether this thread is the one on which a user's interruption arrives. */
  readonly hearsSignals: boolean;
  /** Neither it nor anything that it starts outlives the call, or this process. */
  runCommand(run: CommandRun): Promise<CommandEnd>;
  /** The SHA-256 of each file that a command names, by that name. */
  filesNamedIn(command: string): Promise<Record<string, string>>;
  readonly files: Files;
  readonly terminal: Terminal;
}
