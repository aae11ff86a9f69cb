/** The layers of the timeline's graph. */
import type { VNode } from 'preact';
import type { TimelineLane, TimelineSpan } from '../../runtime/protocol/trace';
import { describeByte, escapeByte, formatDuration, formatTime } from '../format';
import { t } from '../l10n';
import { classes } from '../widgets/basics';
import { LANE_HEIGHT, laneTop, RULER_HEIGHT, type Scale } from './geometry';
import { ticksOf } from './window';

const TICK_SPACING = 76;
const SPAN_INSET = 4;
export const CHARACTER_WIDTH = 6.2;
const NARROWEST_STRIPED = 4;
const LABEL_PADDING = 3;
/** Below this span, whole times would need more digits than fit between two ticks. */
const RELATIVE_BELOW_MS = 20;

export function laneTitle({ kind, name }: TimelineLane): string {
  return kind === 'rx' || kind === 'tx' ? `${name.toUpperCase()} ${kind.toUpperCase()}` : name;
}

export function describeSpan({ label, value, count }: TimelineSpan): string {
  if (count > 1) {
    return t('{0} times', count);
  }
  return value === undefined ? (label ?? '') : describeByte(value);
}

export function Ruler({ scale, height }: { scale: Scale; height: number }): VNode {
  const { stepMs, times } = ticksOf(scale.range, scale.width / TICK_SPACING);
  const isRelative = scale.range.spanMs < RELATIVE_BELOW_MS;
  return (
    <g class="ruler">
      <path d={times.map((ms) => `M${Math.round(scale.x(ms)) + 0.5} 6V${height}`).join('')} />
      {times.map((ms, index) => (
        <text key={index} x={scale.x(ms) + LABEL_PADDING + 1} y={RULER_HEIGHT / 2 + 1}>
          {isRelative && index > 0 ? `+${formatDuration(index * stepMs)}` : formatTime(ms, stepMs)}
        </text>
      ))}
    </g>
  );
}

function spanText(span: TimelineSpan, width: number): string {
  const room = Math.floor((width - 2 * LABEL_PADDING) / CHARACTER_WIDTH);
  const whole = span.value === undefined ? (span.label ?? '') : describeByte(span.value);
  const short = span.value === undefined ? whole.split(' ')[0] : escapeByte(span.value);
  return [whole, short].find((text) => text.length <= room) ?? '';
}

export function Lane({
  lane,
  index,
  scale,
}: {
  lane: TimelineLane;
  index: number;
  scale: Scale;
}): VNode {
  const top = laneTop(index) + SPAN_INSET;
  const height = LANE_HEIGHT - 2 * SPAN_INSET;
  const boxes = lane.spans.map((span) => ({ span, ...scale.box(span) }));
  // Two paths for a whole lane keep the page small, however many spans there are.
  let solid = '';
  let striped = '';
  for (const { span, left, width } of boxes) {
    const [x, length] = [left.toFixed(1), width.toFixed(1)];
    // Many short spans are drawn as stripes, so that they do not pass for one long one.
    if (span.count > 1 && width > NARROWEST_STRIPED) {
      striped += `M${Math.round(left)} ${top + height / 2}h${length}`;
    } else {
      solid += `M${x} ${top}h${length}v${height}H${x}z`;
    }
  }
  return (
    <g class={classes('lane', lane.kind)}>
      <path d={solid} />
      {striped && <path class="striped" d={striped} stroke-width={height} />}
      {boxes.map(({ span, left, width }) => {
        const text = spanText(span, width);
        return (
          text && (
            <text key={span.cycle} x={left + width / 2} y={top + height / 2}>
              {text}
            </text>
          )
        );
      })}
    </g>
  );
}

interface StretchProps {
  scale: Scale;
  fromMs: number;
  toMs: number;
  height: number;
  text: string;
}

/** Shades a stretch of which there is no record to show. */
export function Unrecorded({ scale, fromMs, toMs, height, text }: StretchProps): VNode | null {
  const left = Math.max(0, scale.clampedX(fromMs));
  const width = scale.clampedX(toMs) - left;
  if (width <= 0) {
    return null;
  }
  return (
    <g class="unrecorded">
      <rect x={left} y={RULER_HEIGHT} width={width} height={height - RULER_HEIGHT} />
      {width > 2 * CHARACTER_WIDTH * text.length && (
        <text x={left + width / 2} y={(height + RULER_HEIGHT) / 2}>
          {text}
        </text>
      )}
    </g>
  );
}
