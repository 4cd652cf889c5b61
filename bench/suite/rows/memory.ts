import { setTimeout as sleep } from 'node:timers/promises';
import { type Figure, median, type Settings, short } from '../figures.js';
import { residentMb } from '../programs.js';
import { revive, type Service, withService } from '../service.js';
import { busOn } from '../stage.js';

const AXES = 32;

export async function memory({ memoryMinutes }: Settings): Promise<Figure[]> {
  const names = Array.from({ length: AXES }, (_, device) => `a${device}`);
  const limits = { velocity: 200, acceleration: 2000, jerk: 40_000 };
  const axes = names.map((name, device) => [
    name,
    { drive: 'sd25e', device, unit: 'mm', countsPerUnit: 1000, limits },
  ]);
  const samples: number[] = [];
  const moves = { done: 0, failed: 0 };
  let firstFailure: string | undefined;

  await withService({ ethercat: busOn('sim'), axes: Object.fromEntries(axes) }, async (service: Service) => {
    const until = performance.now() + memoryMinutes * 60_000;
    const keepMoving = async (name: string): Promise<void> => {
      await service.command(name, 'enable');
      for (let stroke = 0; performance.now() < until; stroke++) {
        const failure = await service.command(name, 'move', { position: stroke % 2 ? 0 : 100 });
        moves[failure ? 'failed' : 'done']++;
        firstFailure ??= failure;
        if (failure) await Promise.all([revive(service, name), sleep(100)]);
      }
    };
    const watch = async (): Promise<void> => {
      for (; performance.now() < until; await sleep(1000)) samples.push(residentMb(service.pid));
    };
    await Promise.all([watch(), ...names.map(keepMoving)]);
  });

  // The first third is left to the bounded logs and the JavaScript heap to fill.
  const [first = 0, middle = 0, last = 0] = [0, 1, 2].map((third) =>
    median(samples.slice((third * samples.length) / 3, ((third + 1) * samples.length) / 3)),
  );
  return [
    {
      measure: `resident memory, peak, ${AXES} axes moving for ${memoryMinutes} min`,
      unit: 'MB',
      ours: [samples.reduce((most, each) => Math.max(most, each))],
      atMost: 150,
      note: `${moves.done} moves over HTTP, and ${moves.failed} that failed${firstFailure ? `, the first with ${firstFailure}` : ''}. The medians of the three thirds are ${[first, middle, last].map(short).join(', ')} MB.`,
    },
    {
      measure: 'its growth from the middle third to the last',
      unit: '%',
      ours: [100 * (last / middle - 1)],
      atMost: 2,
    },
  ];
}
