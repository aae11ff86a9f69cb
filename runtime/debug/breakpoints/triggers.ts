import type { SourceLine } from '../../debuginfo';
import type { StopReason } from '../../machine/machine';
import type { MemoryWatch, WatchedAccess } from '../../machine/watches';
import type { Finding } from '../../protocol/findings';
import { UserError } from '../../support/errors';
import { Signal, type Unsubscribe } from '../../support/signal';
import type { Stop } from '../control/plan';
import type { Launch } from '../launch';
import type { Target } from '../target';
import { type CodePoint, resolveSite } from './code-sites';
import { checkWatchable, describeAccess, fromDataId, type WatchedData } from './data-sites';
import { type Direction, HitFilter } from './filter';
import type { Breakpoint, BreakpointTable, CodeSite, DataSite, ExceptionFilter } from './table';

/** What became of a breakpoint in this image. `problem` says why it is not set. */
export interface Placement {
  problem?: string;
  address?: number;
  source?: SourceLine;
}

interface Armed extends Placement {
  filter?: HitFilter;
  points?: CodePoint[];
  release?: Unsubscribe;
}

/** A data breakpoint's hit, whose condition waits until the step is over. */
interface DataHit {
  id: number;
  data: WatchedData;
  filter: HitFilter;
  access: WatchedAccess;
  pc: number;
  cycle: number;
}

const REASONS: Record<CodeSite['kind'], Stop['reason']> = {
  line: 'breakpoint',
  function: 'function breakpoint',
  instruction: 'instruction breakpoint',
  device: 'function breakpoint',
};
const WATCH_KINDS = { read: 'read', write: 'write', readWrite: 'access' } as const;

/** The breakpoints and exception filters, set in one loaded firmware. */
export class Triggers {
  /** A logpoint's message. */
  readonly logged = new Signal<{ text: string; source: SourceLine | undefined }>();

  private readonly armed = new Map<Breakpoint, Armed>();
  private readonly watched = new Map<Breakpoint, { data: WatchedData; site: DataSite }>();
  private readonly watch: MemoryWatch;
  private dataHits: DataHit[] = [];
  private raised: Stop | undefined;
  private isRaisedLive = false;
  /** The access that the present stop reports. Leaving the stop does not report it again. */
  private reportedAccess: number | undefined;

  constructor(
    private readonly target: Target,
    private readonly table: BreakpointTable,
    private readonly launch: Pick<Launch, 'stopOnFindings' | 'noDebug'>,
  ) {
    const { machine, lab } = target;
    this.watch = machine.watches.create((access) => this.noteAccess(access));
    lab.checks.failed.on((finding) =>
      this.noteFinding(finding, finding.rule === 'assertion' ? 'assertions' : 'faults'),
    );
    lab.checks.found.on((finding) => this.noteFinding(finding, 'findings'));
    machine.bkpt.on(() =>
      this.raise({ reason: 'breakpoint', description: 'Paused on a BKPT instruction' }),
    );
    machine.futureDropped.on(() => this.armed.forEach(({ filter }) => filter?.futureDropped()));
    this.update();
  }

  /** Brings the firmware in line with the table. */
  update(): void {
    const wanted = new Set(this.launch.noDebug ? [] : this.table.all);
    for (const [breakpoint, armed] of this.armed) {
      if (!wanted.delete(breakpoint)) {
        armed.release?.();
        this.armed.delete(breakpoint);
      }
    }
    wanted.forEach((breakpoint) => this.armed.set(breakpoint, this.arm(breakpoint)));
    this.watch.clear();
    for (const { data, site } of this.watched.values()) {
      this.watch.add(data.address, data.size, WATCH_KINDS[site.access]);
    }
  }

  placementOf(breakpoint: Breakpoint): Placement {
    return this.armed.get(breakpoint) ?? { problem: 'This run is without debugging.' };
  }

  /**
   * Call it before each leg: what a seek set off on its way is of no interest. Returns whether a
   * stop is due even so, because input has caused a finding since the last leg.
   */
  beginLeg(): boolean {
    if (!this.isRaisedLive || this.target.machine.replaying) {
      this.raised = undefined;
    }
    this.dataHits = [];
    return this.raised !== undefined;
  }

  /** Call it at each stop. A breakpoint there is not hit on leaving, so it counts and logs now. */
  stoppedAt(stop: Stop): void {
    this.reportedAccess = stop.accessCycle;
    if (!this.target.machine.replaying) {
      this.codeStop('forwards');
    }
  }

  /** The stop that the leg which has just ended calls for, if any. */
  poll(reason: StopReason): Stop | undefined {
    const stop = this.raised ?? this.dataStop('forwards');
    this.raised = undefined;
    if (stop || reason === 'halted') {
      return stop ?? { reason: 'exception', finding: this.target.lab.checks.fatal };
    }
    return reason === 'breakpoint' ? this.codeStop('forwards') : undefined;
  }

  /** The same for a search backwards, which stops before an access so as to show its line. */
  pollBackwards(reason: StopReason): { cycle: number; stop: Stop } | undefined {
    const stop =
      this.raised ??
      this.dataStop('backwards') ??
      (reason === 'breakpoint' ? this.codeStop('backwards') : undefined);
    return stop && { stop, cycle: stop.accessCycle ?? this.target.machine.core.cycle };
  }

  /** Stops the run once the step in progress is over. */
  raise(stop: Stop): void {
    if (!this.launch.noDebug) {
      this.raised ??= stop;
      this.isRaisedLive = !this.target.machine.replaying;
      this.target.machine.requestStop();
    }
  }

  private arm(breakpoint: Breakpoint): Armed {
    const { site } = breakpoint;
    try {
      const filter = new HitFilter(this.target, breakpoint, (text) =>
        this.logged.emit({ text, source: this.placementOf(breakpoint).source }),
      );
      if (site.kind === 'data') {
        const data = fromDataId(this.target, site.dataId);
        checkWatchable(this.target, data);
        this.watched.set(breakpoint, { data, site });
        return { filter, release: () => this.watched.delete(breakpoint) };
      }
      const { points, source } = resolveSite(this.target, site);
      const release = this.target.traps.hold(points.map(({ address }) => address));
      return { filter, points, source, release, address: points[0].address };
    } catch (error) {
      if (error instanceof UserError) {
        return { problem: error.message };
      }
      throw error;
    }
  }

  private codeStop(direction: Direction): Stop | undefined {
    const { pc } = this.target.machine.core;
    let stop: Stop | undefined;
    for (const [{ id, site }, { points, filter }] of this.armed) {
      const point = points?.find(({ address }) => address === pc);
      if (!point || site.kind === 'data' || point.applies?.() === false) {
        continue;
      }
      const verdict = filter?.judge(direction, point.hiddenInlines);
      if (!verdict) {
        continue;
      }
      stop ??= { reason: REASONS[site.kind], hiddenInlines: point.hiddenInlines };
      if (site.kind === 'device') {
        stop.description ??= `Paused on ${site.operation} of ${site.device}`;
      } else {
        stop.description ??= verdict.problem;
        stop.hitBreakpointIds = [...(stop.hitBreakpointIds ?? []), id];
      }
    }
    return stop;
  }

  private dataStop(direction: Direction): Stop | undefined {
    for (const { id, data, filter, access, pc, cycle } of this.dataHits) {
      const verdict = filter.judge(direction);
      if (verdict) {
        const description = verdict.problem ?? describeAccess(this.target, data, access, pc);
        return {
          reason: 'data breakpoint',
          hitBreakpointIds: [id],
          description,
          accessCycle: cycle,
        };
      }
    }
    return undefined;
  }

  private noteAccess(access: WatchedAccess): void {
    const { machine } = this.target;
    const { pc, cycle } = machine.core;
    for (const [breakpoint, { data, site }] of this.watched) {
      const overlaps =
        access.address < data.address + data.size && data.address < access.address + access.size;
      const isWanted = site.access !== (access.write ? 'read' : 'write');
      const filter = this.armed.get(breakpoint)?.filter;
      if (filter && overlaps && isWanted && cycle !== this.reportedAccess) {
        this.dataHits.push({ id: breakpoint.id, data, filter, access, pc, cycle });
        machine.requestStop();
      }
    }
  }

  private noteFinding(finding: Finding, filter: ExceptionFilter): void {
    if (this.table.filters.has(filter) || (filter === 'findings' && this.launch.stopOnFindings)) {
      const faultFrames = finding.rule === 'hard-fault' ? this.target.frames() : undefined;
      this.raise({ reason: 'exception', finding, faultFrames });
    }
  }
}
