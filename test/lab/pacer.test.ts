import { expect, it } from 'vitest';
import { Pacer } from '../../runtime/lab';

function setUp() {
  const [clock, wall] = [{ seconds: 10 }, { seconds: 500 }];
  return { clock, wall, pacer: new Pacer(clock, () => wall.seconds) };
}

it('makes up for short delays, so that virtual time does not drift', () => {
  const { clock, wall, pacer } = setUp();
  for (const delay of [0.01, 0.3, 0.02]) {
    wall.seconds += delay;
    clock.seconds = pacer.target() - 0.001;
  }
  expect(pacer.target()).toBeCloseTo(10.33, 9);
});

it('does not race through the time that the host spent asleep', () => {
  const { clock, wall, pacer } = setUp();
  wall.seconds += 3600;
  clock.seconds = pacer.target();
  wall.seconds += 0.1;
  expect(pacer.target()).toBeCloseTo(10.6, 9);
});
