import type { ComponentChildren, VNode } from 'preact';
import type { ReceiveRingInfo } from '../../runtime/protocol/kernel';
import { escapeByte, hexDigits } from '../format';
import { t } from '../l10n';
import { Changed, classes, Property } from '../widgets/basics';

const HALF_SIZE = 48;
const RADIUS = 34;
/** Beyond this many slots, the gaps between them would be a blur. */
const MOST_SLOTS_DRAWN = 64;
const GAP_SHARE = 0.22;
const MOST_BYTES_SHOWN = 64;
// Triangles at twelve o'clock: put points at the ring from outside, and get from inside.
const PUT_MARK = 'M0 -39.5 l-4 -7 h8 z';
const GET_MARK = 'M0 -28.5 l-4 7 h8 z';

interface RingProps {
  ring: ReceiveRingInfo;
  /** More properties to list beside it. */
  children: ComponentChildren;
}

/** The receive buffer as a ring: index 0 is at the top, and the indexes move clockwise. */
export function Ring({ ring, children }: RingProps): VNode {
  const { kind, size, capacity, count, putIndex, getIndex } = ring;
  const title = kind === 'dma' ? t('DMA ring') : 'FIFO';
  const turnTo = (index: number): string => `rotate(${(360 * index) / size})`;
  return (
    <figure class="ring">
      <svg
        viewBox={`${-HALF_SIZE} ${-HALF_SIZE} ${2 * HALF_SIZE} ${2 * HALF_SIZE}`}
        role="img"
        aria-label={t('{0}: {1} of {2} bytes waiting', title, count, capacity)}
      >
        <g transform="rotate(-90)">
          <circle class="ring-track" r={RADIUS} />
          <circle
            class={classes('ring-fill', count >= capacity && 'full')}
            r={RADIUS}
            pathLength={size}
            stroke-dasharray={`${count} ${size}`}
            transform={turnTo(getIndex)}
          />
          {size <= MOST_SLOTS_DRAWN && (
            <circle
              class="ring-gaps"
              r={RADIUS}
              pathLength={size}
              stroke-dasharray={`${GAP_SHARE} ${1 - GAP_SHARE}`}
              stroke-dashoffset={GAP_SHARE / 2}
            />
          )}
        </g>
        <path class="put-mark" d={PUT_MARK} transform={turnTo(putIndex)} />
        <path class="get-mark" d={GET_MARK} transform={turnTo(getIndex)} />
        <text class="ring-count">{count}</text>
        <text class="ring-capacity" y="13">
          / {capacity}
        </text>
      </svg>
      <dl class="properties">
        <Property name={title}>
          <span>{t('{0} bytes', size)}</span>
          <span class="nowrap">
            <span class="put-key">
              put <Changed value={putIndex} />
            </span>
            <span class="get-key">
              get <Changed value={getIndex} />
            </span>
          </span>
        </Property>
        <Property name={t('Waiting')}>
          <Waiting bytes={ring.waiting} />
        </Property>
        {children}
      </dl>
    </figure>
  );
}

function Waiting({ bytes }: { bytes: number[] }): VNode {
  if (bytes.length === 0) {
    return <span class="dim">{t('none')}</span>;
  }
  const shown = bytes.slice(0, MOST_BYTES_SHOWN);
  return (
    <span class="code bytes" title={shown.map((value) => hexDigits(value, 2)).join(' ')}>
      "{shown.map(escapeByte).join('')}"{shown.length < bytes.length && '…'}
    </span>
  );
}
