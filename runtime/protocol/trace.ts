/** What the tracer records: each received byte's way, and who ran when. Times are virtual. */

import type { CodeLocation, ExecutionContext } from './kernel';

export type Stage = 'dma' | 'isr' | 'fifo' | 'rx_indicate' | 'read';

/** How a byte leaves the data register. */
export type ReceivePath = 'interrupt' | 'dma' | 'polled';

/** The stages of each path, in order. A byte skips `rx_indicate` when no callback is set. */
export const STAGES: Record<ReceivePath, readonly Stage[]> = {
  interrupt: ['isr', 'fifo', 'rx_indicate', 'read'],
  dma: ['dma', 'isr', 'rx_indicate', 'read'],
  polled: ['read'],
};

/** A moment on a byte's way. `cycle` is the position just before it. */
export interface Waypoint {
  cycle: number;
  timeMs: number;
  context: ExecutionContext;
  location: CodeLocation;
  /** The DMA channel that acted, if one did. `context` then only happened to be running. */
  master?: string;
}

export interface ReachedStage extends Waypoint {
  stage: Stage;
}

/**
 * - `overrun`: it arrived while the data register was still full.
 * - `overwritten`: a newer byte took its place in the ring.
 * - `dropped`: a handler read it and kept it nowhere, or the ring was closed over it.
 * - `no-callback`, `never-read`: it still waits, and may yet be read.
 */
export type LossKind = 'overrun' | 'overwritten' | 'dropped' | 'no-callback' | 'never-read';

export interface ByteLoss extends Waypoint {
  kind: LossKind;
  /** Where and why, as a sentence. */
  message: string;
  /** Whether the code at `location` is to blame, or only happened to be running. */
  blamesCode: boolean;
}

export interface ByteJourney {
  /** Counts the bytes received on all ports, from 0. */
  id: number;
  port: string;
  /** The name of the device that drives the port. */
  device?: string;
  value: number;
  path: ReceivePath;
  /** When its frame began and ended on the line. */
  startedMs: number;
  arrivedMs: number;
  stages: ReachedStage[];
  loss?: ByteLoss;
}

export interface FollowView {
  /** The run is on its way to the next stage. */
  armed: boolean;
  /** The byte being followed, until a second after the run has moved on. */
  journey?: ByteJourney;
}

export interface PortTraffic {
  port: string;
  received: number;
  sent: number;
  /** Bytes that are gone for good. */
  lost: { overrun: number; overwritten: number; dropped: number };
}

/** Shares of the recent past, from 0 to 1. */
export interface CpuShare {
  /** By the thread's address. Time in handlers is left out. */
  threads: { address: number; share: number }[];
  handlers: number;
}

export interface TimelineQuery {
  /** The right edge. Absent means the present position. */
  endMs?: number;
  spanMs: number;
  /** How many pixels show it. Spans that would touch on screen are merged. */
  columns: number;
  /** The id of the byte whose way is wanted; by default the one being followed. */
  byte?: number;
}

export type LaneKind = 'rx' | 'tx' | 'interrupt' | 'thread' | 'device';

export interface TimelineSpan {
  startMs: number;
  endMs: number;
  /** The position at which it began. */
  cycle: number;
  /** More than 1 where spans were merged. Those have no label and no value. */
  count: number;
  label?: string;
  /** The byte that a frame carries. */
  value?: number;
  /** The id of a received byte; of the first, where several were merged. */
  byte?: number;
}

export interface TimelineLane {
  kind: LaneKind;
  /** The port, handler, thread or device. */
  name: string;
  spans: TimelineSpan[];
}

export interface TimelineView {
  /** The record is complete from here on; older entries have made room. */
  completeFromMs: number;
  lanes: TimelineLane[];
  /** On all ports since power-on: one past the last byte's id. */
  bytesReceived: number;
  journey?: ByteJourney;
}
