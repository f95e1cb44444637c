// Producers feed two bounded queues, consumers serve the urgent one first, and the main thread collects the results
// without blocking. A full queue holds back the stage before it.
import assert from "node:assert/strict";
import { isMainThread } from "node:worker_threads";
import { atomic, atomicAsync, free, orElse, retry, root, Shared, SharedQueue } from "tstm";
import { readArguments } from "./support/arguments.js";
import { range } from "./support/numbers.js";
import { runAsWorker, startWorkers } from "./support/workers.js";

const size = readArguments({ producers: 2, consumers: 2, capacity: 16, jobs: 50_000 });

class Job extends Shared {
  /** Set by a consumer. */
  spelling: string | undefined;

  constructor(readonly number: number) {
    super();
  }
}

class Pipeline extends Shared {
  readonly urgent: SharedQueue<Job> = new SharedQueue(size.capacity);
  readonly routine: SharedQueue<Job> = new SharedQueue(size.capacity);
  readonly finished: SharedQueue<Job> = new SharedQueue(size.capacity);
  producers: number = size.producers;
  consumers: number = size.consumers;
}

const pipeline = root("pipeline", () => new Pipeline());

function produce(producer: number): void {
  for (let number = producer; number < size.jobs; number += size.producers) {
    (number % 10 === 0 ? pipeline.urgent : pipeline.routine).put(new Job(number));
  }
  pipeline.producers--;
}

/** Sleeps until either queue has a job, or until both are empty for good. */
function nextJob(): Job | undefined {
  return atomic(() =>
    orElse(
      () => pipeline.urgent.take(),
      () => pipeline.routine.take(),
      () => (pipeline.producers === 0 ? undefined : retry()),
    ),
  );
}

function consume(): void {
  for (let job = nextJob(); job !== undefined; job = nextJob()) {
    job.spelling = job.number.toString(36);
    pipeline.finished.put(job);
  }
  pipeline.consumers--;
}

function nextResult(): Promise<Job | undefined> {
  return atomicAsync(() => pipeline.finished.poll() ?? (pipeline.consumers === 0 ? undefined : retry()));
}

async function collect(): Promise<number[]> {
  const numbers: number[] = [];
  for (let job = await nextResult(); job !== undefined; job = await nextResult()) {
    assert.equal(parseInt(job.spelling ?? "", 36), job.number, "a job has the wrong result");
    numbers.push(job.number);
    free(job);
  }
  return numbers.sort((a, b) => a - b);
}

if (isMainThread) {
  const [numbers] = await Promise.all([collect(), startWorkers(import.meta.url, size.producers + size.consumers)]);
  assert.deepEqual(numbers, range(size.jobs), "a job was lost, or done twice");
  console.log(
    `${numbers.length} jobs went from ${size.producers} producers to ${size.consumers} consumers, each once.`,
  );
} else {
  runAsWorker((worker) => (worker < size.producers ? produce(worker) : consume()));
}
