import type { JSX } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { clamp } from '../../../numerics/clamp.js';
import { BOUNDARIES, TOPOLOGIES } from '../../../options/choices.js';
import type { Flight, FlightRequest } from '../../engine/swarm.js';
import { Fault, Form, Labelled, Run, Select, TextField, View } from '../controls.js';
import { Command } from '../results.js';
import { Job, State } from '../state.js';

const form = new State<FlightRequest>({
  formula: '20 + x^2 + y^2 - 10*cos(2*pi*x) - 10*cos(2*pi*y)',
  reach: 3,
  inertia: 0.6,
  boundary: 'reflecting',
  topology: 'global',
  seed: 1,
});
const flying = new Job('fly');
const playing = new State({ iteration: 0, isPaused: matchMedia('(prefers-reduced-motion: reduce)').matches });

const PIXELS = 960;
const ITERATIONS_A_SECOND = 5;
const SHADES = 12;

function change(own: Partial<FlightRequest> = {}): void {
  form.set(own);
  flying.start(form.value).then(() => playing.set({ iteration: 0 }));
}

function landscapeOf({ depths }: Flight): OffscreenCanvas {
  const cells = Math.sqrt(depths.length);
  const image = new ImageData(cells, cells);
  for (const [at, depth] of depths.entries())
    image.data.set([0, 114, 178, (230 * Math.round(depth * SHADES)) / SHADES], 4 * at);
  const canvas = new OffscreenCanvas(cells, cells);
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}

function paint(
  pen: CanvasRenderingContext2D,
  { frames, reach }: Flight,
  landscape: OffscreenCanvas,
  iteration: number,
): void {
  const at = (time: number, particle: number): [number, number] => {
    const now = clamp(time, 0, frames.length - 1);
    const [from, to] = [Math.floor(now), Math.ceil(now)].map((frame) => frames[frame].positions?.[particle] ?? [0, 0]);
    const [x, y] = from.map((own, d) => (own + (to[d] - own) * (now % 1)) / reach);
    return [(PIXELS * (1 + x)) / 2, (PIXELS * (1 - y)) / 2];
  };
  pen.clearRect(0, 0, PIXELS, PIXELS);
  pen.drawImage(landscape, 0, 0, PIXELS, PIXELS);
  Object.assign(pen, { fillStyle: '#f07f2e', lineWidth: 3, lineCap: 'round' });
  for (const particle of frames[0].positions?.keys() ?? []) {
    pen.beginPath();
    for (const back of [0.5, 0.25, 0]) pen.lineTo(...at(iteration - back, particle));
    pen.strokeStyle = '#f07f2e88';
    pen.stroke();
    pen.beginPath();
    pen.arc(...at(iteration, particle), 8, 0, 2 * Math.PI);
    pen.strokeStyle = '#fff';
    pen.stroke();
    pen.fill();
  }
}

function Stage({ flight }: { flight: Flight }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const landscape = useMemo(() => landscapeOf(flight), [flight]);
  const { iteration, isPaused } = playing.value;
  const last = flight.frames.length - 1;
  useEffect(() => {
    const pen = canvas.current?.getContext('2d');
    if (pen) paint(pen, flight, landscape, iteration);
  }, [flight, landscape, iteration]);
  useEffect(() => {
    let before = performance.now();
    let request = 0;
    const advance = (now: number): void => {
      playing.set({
        iteration: (playing.value.iteration + clamp(now - before, 0, 100) * (ITERATIONS_A_SECOND / 1000)) % (last + 4),
      });
      [before, request] = [now, requestAnimationFrame(advance)];
    };
    if (!isPaused) request = requestAnimationFrame(advance);
    return () => cancelAnimationFrame(request);
  }, [isPaused, last]);
  const shown = Math.min(last, Math.floor(iteration));
  return (
    <section class="card stage">
      <canvas
        ref={canvas}
        width={PIXELS}
        height={PIXELS}
        role="img"
        aria-label="Particles over the function. Deeper blue is lower."
      />
      <div class="row">
        <button type="button" onClick={() => playing.set({ isPaused: !isPaused })}>
          {isPaused ? 'Play' : 'Pause'}
        </button>
        <input
          type="range"
          aria-label="Iteration"
          min={0}
          max={last}
          value={shown}
          onInput={(event) => playing.set({ iteration: Number(event.currentTarget.value), isPaused: true })}
        />
        <small class="count">iteration {shown + 1}</small>
      </div>
      <p role="status">{flight.finding}</p>
    </section>
  );
}

export function SwarmView(): JSX.Element {
  const { formula, reach, inertia, boundary, topology, seed } = form.value;
  const { result, error } = flying.value;
  useEffect(() => change(), []);
  const controls = (
    <Form onSubmit={() => change({ seed: seed + 1 })}>
      <TextField label="Function of x and y" value={formula} onChange={(own) => change({ formula: own })} />
      <Fault text={error} />
      <Select
        label="Range of x and y"
        value={String(reach)}
        choices={[1, 3, 5, 10, 100].map((own) => [String(own), `−${own} to ${own}`] as const)}
        onChange={(own) => change({ reach: Number(own) })}
      />
      <Select label="Walls" value={boundary} choices={BOUNDARIES} onChange={(own) => change({ boundary: own })} />
      <Select
        label="Neighbourhood"
        value={topology}
        choices={TOPOLOGIES}
        onChange={(own) => change({ topology: own })}
      />
      <Labelled label="Inertia" hint={`${inertia.toFixed(2)}: the share of its speed that a particle keeps.`}>
        {(id) => (
          <input
            id={id}
            type="range"
            min={0}
            max={1.1}
            step={0.05}
            value={inertia}
            onInput={(event) => change({ inertia: Number(event.currentTarget.value) })}
          />
        )}
      </Labelled>
      <Run label="Another start" work={{}} />
    </Form>
  );
  return (
    <View controls={controls}>
      {result && <Stage flight={result} />}
      {result && <Command text={result.command} />}
    </View>
  );
}
