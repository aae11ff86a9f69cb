import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { History } from '../../runtime/machine/history';
import { Journal } from '../../runtime/machine/journal';
import { bootCounter } from './program';

describe('history', () => {
  it('returns to exactly the state that each position had, in any order', () => {
    const moves = fc.array(fc.tuple(fc.integer({ min: 1, max: 1_500_000 }), fc.nat(255)), {
      minLength: 2,
      maxLength: 6,
    });
    fc.assert(
      fc.property(moves, fc.array(fc.nat(), { minLength: 4, maxLength: 6 }), (run, visits) => {
        const { machine, setInput, fingerprint } = bootCounter();
        const history = new History(machine);
        const seen = run.map(([cycles, input]) => {
          machine.run(machine.core.cycle + cycles);
          history.record();
          setInput(input);
          return fingerprint();
        });
        for (const visit of visits) {
          const position = seen[visit % seen.length];
          history.seek(position.cycle);
          expect(fingerprint()).toEqual(position);
        }
      }),
      { seed: 1, numRuns: 8 },
    );
  });

  it('is replaying up to the furthest position, and live after it', () => {
    const { machine } = bootCounter();
    const history = new History(machine);
    const heard = [];
    const timer = machine.clock.timer((due) => {
      heard.push([due, machine.replaying]);
      timer.at(due + 1000);
    });
    timer.at(1000);
    history.checkpoint();
    machine.run(500);
    history.checkpoint();
    machine.run(2000);
    history.seek(600);
    machine.run(3000);
    expect(heard).toEqual([
      [1000, false],
      [2000, false],
      [1000, true],
      [2000, true],
      [3000, false],
    ]);
  });

  it('starts a new future from input in the past', () => {
    const { machine, read, setInput } = bootCounter();
    const history = new History(machine);
    machine.run(3e6);
    history.record();
    setInput(7);
    machine.run(6e6);
    history.record();

    history.seek(1e6);
    setInput(1);
    expect([machine.replaying, machine.frontier]).toEqual([false, machine.core.cycle]);
    machine.run(7e6);
    history.seek(6.5e6);
    expect(read('input')).toBe(1);
  });

  it('stays under its cap, keeps the recent past densest, and still reaches the start', () => {
    const { machine, setInput, fingerprint } = bootCounter();
    const cap = 400_000;
    const history = new History(machine, cap);
    setInput(1);
    machine.run(1000);
    const early = fingerprint();
    for (let count = 0; count < 500; count++) {
      machine.run(machine.core.cycle + 10_000);
      history.checkpoint();
      expect(history.bytes).toBeLessThanOrEqual(cap);
    }
    const gapAt = (cycle) =>
      history.checkpointBefore(cycle) - history.checkpointBefore(history.checkpointBefore(cycle));
    expect(gapAt(machine.core.cycle)).toBeLessThan(gapAt(machine.core.cycle * 0.7) / 4);
    history.seek(early.cycle);
    expect(fingerprint()).toEqual(early);
  });

  it('loads a saved position from another future', () => {
    const { machine, setInput, fingerprint } = bootCounter();
    const fork = machine.save();
    setInput(3);
    machine.run(5000);
    const [saved, expected] = [machine.save(), fingerprint()];
    machine.load(fork);
    setInput(9);
    machine.run(9000);
    machine.load(saved);
    expect([fingerprint(), machine.replaying]).toEqual([expected, false]);
  });
});

describe('a journal', () => {
  function setUp(capacity: number) {
    const counter = bootCounter();
    const { machine } = counter;
    const journal = new Journal(machine, 'inputs seen', capacity);
    const timer = machine.clock.timer((due) => {
      journal.add(`${due}:${counter.read('input')}`);
      timer.at(due + 100);
    });
    timer.at(100);
    return { ...counter, journal, history: new History(machine) };
  }

  it('shows only what lies before the present position, and follows a new future', () => {
    const { machine, journal, history, setInput } = setUp(10);
    machine.run(450);
    history.seek(250);
    expect(journal.slice()).toEqual(['100:0', '200:0']);
    history.seek(450);
    expect(journal.slice(2)).toEqual(['300:0', '400:0']);
    history.seek(250);
    setInput(1);
    machine.run(450);
    expect(journal.slice()).toEqual(['100:0', '200:0', '300:1', '400:1']);
  });

  it('drops its oldest entries, and a replay does not bring them back over newer ones', () => {
    const { machine, journal, history } = setUp(2);
    machine.run(550);
    history.seek(250);
    expect(journal.slice()).toEqual([]);
    history.seek(550);
    expect([journal.start, journal.slice()]).toEqual([3, ['400:0', '500:0']]);
  });
});
