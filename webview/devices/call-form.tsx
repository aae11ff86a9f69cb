import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { DeviceInfo } from '../../runtime/protocol/kernel';
import type { DeviceOutcome, DeviceRequest } from '../../runtime/protocol/panel';
import { escapeByte, hexDigits } from '../format';
import { listen, post } from '../host';
import { t } from '../l10n';
import { useRun } from '../run';
import { Icon } from '../widgets/basics';
import {
  OPEN_FLAGS,
  parseBytes,
  parseControlArgument,
  parseOpenFlags,
  parseWord,
} from './call-input';

type Operation = DeviceRequest['operation'];
type Field = 'oflag' | 'pos' | 'size' | 'data' | 'cmd' | 'arg';
type Texts = Record<Field, string>;

const PARAMETERS: Record<Operation, Field[]> = {
  open: ['oflag'],
  close: [],
  read: ['pos', 'size'],
  write: ['pos', 'data'],
  control: ['cmd', 'arg'],
};

const NUMBER_HINT = t('A number, such as 16 or 0x10');
const FIELDS: Record<Field, { parse(text: string): unknown; hint: string }> = {
  oflag: {
    parse: parseOpenFlags,
    hint: t('Flags joined by |: {0}', Object.keys(OPEN_FLAGS).join(', ')),
  },
  pos: { parse: parseWord, hint: NUMBER_HINT },
  size: { parse: parseWord, hint: NUMBER_HINT },
  cmd: { parse: parseWord, hint: NUMBER_HINT },
  data: { parse: parseBytes, hint: t('Text, with the escapes {0}', '\\r \\n \\t \\0 \\\\ \\xNN') },
  arg: {
    parse: parseControlArgument,
    hint: t('A number, [12] for a pointer to 12 zeroed bytes, or "text" for a pointer to that'),
  },
};

const DUMP_COLUMNS = 8;

function firstTexts({ type, flagNames }: DeviceInfo): Texts {
  const oflag = flagNames.includes('INT_RX') ? 'RDWR | INT_RX' : 'RDWR';
  const size = type === 'Block' ? '1' : '16';
  return { oflag, pos: '0', size, data: 'hello\\r\\n', cmd: '0', arg: '0' };
}

/** The request, once every field that it needs is known to be valid. */
function requestFrom(device: string, operation: Operation, texts: Texts): DeviceRequest {
  const word = (field: Field): number => parseWord(texts[field]) ?? 0;
  switch (operation) {
    case 'open':
      return { device, operation, oflag: parseOpenFlags(texts.oflag) ?? 0 };
    case 'close':
      return { device, operation };
    case 'read':
      return { device, operation, pos: word('pos'), size: word('size') };
    case 'write':
      return { device, operation, pos: word('pos'), data: parseBytes(texts.data) ?? [] };
    case 'control':
      return { device, operation, cmd: word('cmd'), ...parseControlArgument(texts.arg) };
  }
}

/** Calls the firmware's own `rt_device_*` functions on one device. */
export function CallForm({ device }: { device: DeviceInfo }): VNode {
  const { ended } = useRun();
  const [operation, setOperation] = useState<Operation>(device.refCount > 0 ? 'write' : 'open');
  const [texts, setTexts] = useState(() => firstTexts(device));
  const [outcome, setOutcome] = useState<DeviceOutcome | 'pending'>();
  useEffect(
    () =>
      listen((message) => {
        if (message.type === 'deviceOutcome' && message.device === device.name) {
          setOutcome(message.outcome);
        }
      }),
    [device.name],
  );

  const invalid = PARAMETERS[operation].find(
    (name) => FIELDS[name].parse(texts[name]) === undefined,
  );
  const submit = (event: Event): void => {
    event.preventDefault();
    setOutcome('pending');
    post({ type: 'callDevice', request: requestFrom(device.name, operation, texts) });
  };
  return (
    <form
      class="call-form"
      aria-label={t('Call an operation of {0}', device.name)}
      onSubmit={submit}
    >
      <select
        aria-label={t('Operation')}
        value={operation}
        onChange={(event) => {
          setOperation(event.currentTarget.value as Operation);
          setOutcome(undefined);
        }}
      >
        {Object.keys(PARAMETERS).map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
      {PARAMETERS[operation].map((name) => (
        <label key={name} class={FIELDS[name].parse === parseWord ? 'short' : 'grow'}>
          <span class="dim">{name}</span>
          <input
            class="code"
            title={FIELDS[name].hint}
            aria-invalid={name === invalid}
            spellcheck={false}
            value={texts[name]}
            onInput={(event) => setTexts({ ...texts, [name]: event.currentTarget.value })}
          />
        </label>
      ))}
      <button class="secondary" disabled={ended || invalid !== undefined}>
        {t('Call')}
      </button>
      <output>
        {invalid ? (
          <span class="error">{FIELDS[invalid].hint}</span>
        ) : (
          <Outcome outcome={outcome} />
        )}
      </output>
    </form>
  );
}

function dump(bytes: number[]): string {
  const lines: string[] = [];
  for (let offset = 0; offset < bytes.length; offset += DUMP_COLUMNS) {
    const row = bytes.slice(offset, offset + DUMP_COLUMNS);
    const digits = row.map((value) => hexDigits(value, 2)).join(' ');
    const text = row.map(escapeByte).map((shown) => (shown.length === 1 ? shown : '·'));
    lines.push(`${hexDigits(offset, 4)}  ${digits.padEnd(3 * DUMP_COLUMNS)} ${text.join('')}`);
  }
  return lines.join('\n');
}

function Outcome({ outcome }: { outcome?: DeviceOutcome | 'pending' }): VNode | null {
  if (outcome === undefined) {
    return null;
  }
  if (outcome === 'pending') {
    return <span class="dim">{t('Waiting for the call to return…')}</span>;
  }
  if ('error' in outcome) {
    return <span class="error">{outcome.error}</span>;
  }
  const { result, errorName, data = [] } = outcome;
  return (
    <>
      {errorName ? <Icon name="error" tone="error" /> : <Icon name="check" tone="good" />}{' '}
      {t('Returned {0}', errorName ? `${result} (${errorName})` : result)}
      {data.length > 0 && <pre tabIndex={0}>{dump(data)}</pre>}
    </>
  );
}
