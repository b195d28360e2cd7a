/** One way to do a job. `check` throws unless what it gave for an input is right. */
export interface Contestant<Input> {
  name: string;
  run(input: Input): unknown;
  check(output: unknown, input: Input): void;
}

/** A speed, as a multiple of a peer's, that fieldtag must reach or aims for. */
export interface Target {
  peer: string;
  must?: number;
  aim?: number;
}

/** The median nanoseconds for one call of each contestant. */
export interface Race {
  job: string;
  shape: string;
  times: Record<string, number>;
  targets: Target[];
}

/** A measured figure that is not a race. `holds` says whether it is within its bound, if it has one. */
export interface Figure {
  name: string;
  value: string;
  holds?: boolean;
}

const ROUNDS = 15;
const MILLISECONDS_PER_ROUND = 10;
const WARM_UP_MILLISECONDS = 200;

/** Results land here, so that the engine cannot leave out the work of making them. */
export const sink = new Array<unknown>(64);

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

function timeCalls<Input>({ run }: Contestant<Input>, inputs: Input[], calls: number): number {
  const start = performance.now();
  for (let i = 0, at = 0; i < calls; i++, at = at + 1 === inputs.length ? 0 : at + 1) {
    sink[i & 63] = run(inputs[at]!);
  }
  return performance.now() - start;
}

/** Warms a contestant up, and returns how many calls fill a round. */
function calibrate<Input>(contestant: Contestant<Input>, inputs: Input[]): number {
  let calls = inputs.length;
  for (let spent = 0; spent < WARM_UP_MILLISECONDS;) {
    const elapsed = timeCalls(contestant, inputs, calls);
    spent += elapsed;
    const passes = (calls * Math.min(MILLISECONDS_PER_ROUND / elapsed, 8)) / inputs.length;
    calls = Math.ceil(passes) * inputs.length;
  }
  return calls;
}

/** Checks each contestant's output, then times them in turns, each round in another order. */
export function race<Input>(
  job: string,
  shape: string,
  inputs: Input[],
  contestants: Contestant<Input>[],
  targets: Target[] = [],
): Race {
  for (const { run, check } of contestants) for (const input of inputs) check(run(input), input);
  const entries = contestants.map((contestant) => ({
    contestant,
    calls: calibrate(contestant, inputs),
    samples: [] as number[],
  }));
  for (let round = 0; round < ROUNDS; round++) {
    entries.forEach((_, turn) => {
      const { contestant, calls, samples } = entries[(turn + round) % entries.length]!;
      samples.push((timeCalls(contestant, inputs, calls) * 1e6) / calls);
    });
  }
  const times = entries.map(
    ({ contestant, samples }) => [contestant.name, median(samples)] as const,
  );
  return { job, shape, times: Object.fromEntries(times), targets };
}

/** Contestants whose outputs are all checked in the same way. */
export function checkedBy<Input>(
  check: Contestant<Input>['check'],
  runs: Record<string, Contestant<Input>['run']>,
): Contestant<Input>[] {
  return Object.entries(runs).map(([name, run]) => ({ name, run, check }));
}

/** What a value looks like as JSON, which is how outputs of different classes are compared. */
export function viaJson<T>(value: T): T {
  return JSON.parse(JSON.stringify(value)) as T;
}
