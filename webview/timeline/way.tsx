import type { VNode } from 'preact';
import type { ByteJourney, TimelineLane, Waypoint } from '../../runtime/protocol/trace';
import { LOSS_TITLES, STAGE_TITLES } from '../follow/journey';
import { t } from '../l10n';
import { classes } from '../widgets/basics';
import { CHARACTER_WIDTH } from './drawing';
import { LANE_HEIGHT, laneTop, type Scale } from './geometry';

const MARKER_RADIUS = 4;
const LABEL_GAP = 3;

interface WayProps {
  journey: ByteJourney;
  lanes: TimelineLane[];
  scale: Scale;
}

interface Marker {
  x: number;
  y: number;
  title: string;
  isLoss?: boolean;
}

function markersOf({ journey, lanes, scale }: WayProps): Marker[] {
  const { port, arrivedMs, stages, loss } = journey;
  const lineLane = lanes.findIndex(({ kind, name }) => kind === 'rx' && name === port);
  const place = (timeMs: number, lane: number): { x: number; y: number } => ({
    x: scale.clampedX(timeMs),
    y: laneTop(lane < 0 ? lineLane : lane) + LANE_HEIGHT / 2,
  });
  const placeOf = ({ timeMs, context }: Waypoint, byCode: boolean): { x: number; y: number } => {
    const kind = context.kind === 'handler' ? 'interrupt' : 'thread';
    const lane = lanes.findIndex((other) => other.kind === kind && other.name === context.name);
    return place(timeMs, byCode ? lane : lineLane);
  };
  return [
    { ...place(arrivedMs, lineLane), title: '' },
    ...stages.map((done) => ({ ...placeOf(done, !done.master), title: STAGE_TITLES[done.stage] })),
    ...(loss
      ? [{ ...placeOf(loss, loss.blamesCode), title: t(LOSS_TITLES[loss.kind]), isLoss: true }]
      : []),
  ];
}

/** Each title stands to the left of its marker. Markers too close for that share one label. */
function labelsOf(markers: Marker[]): Marker[] {
  const labels: Marker[] = [];
  let previous: Marker | undefined;
  for (const marker of markers.filter(({ title }) => title !== '')) {
    const width = marker.title.length * CHARACTER_WIDTH + 2 * (MARKER_RADIUS + LABEL_GAP);
    if (previous?.y === marker.y && marker.x - previous.x < width) {
      labels[labels.length - 1].title += ` › ${marker.title}`;
    } else {
      labels.push({ ...marker });
    }
    previous = marker;
  }
  return labels;
}

/** A byte's way: from its frame on the line, through the lane of each context that moved it. */
export function Way(props: WayProps): VNode {
  const markers = markersOf(props);
  return (
    <g class="way">
      <polyline points={markers.map(({ x, y }) => `${x},${y}`).join(' ')} />
      {markers.map(({ x, y, title, isLoss }) => (
        <circle key={title} class={classes(isLoss && 'lost')} cx={x} cy={y} r={MARKER_RADIUS} />
      ))}
      {labelsOf(markers)
        .filter(({ x }) => x <= props.scale.width)
        .map(({ x, y, title }) => (
          <text key={title} x={x - MARKER_RADIUS - LABEL_GAP} y={y}>
            {title}
          </text>
        ))}
    </g>
  );
}
