import './hardware.css';
import type { VNode } from 'preact';
import type { FieldView, PeripheralSummary, RegisterView } from '../../runtime/protocol/hardware';
import { hex, matchesFilter } from '../format';
import { useSaved, useWatch } from '../host';
import { t } from '../l10n';
import { useRun } from '../run';
import {
  Changed,
  classes,
  FilterBar,
  IconButton,
  NoMatch,
  Pending,
  useChanged,
} from '../widgets/basics';
import { Branch, type Folding, Outline, useFolding } from '../widgets/outline';

const OPEN_AT_FIRST = 'USART1';
const WIDEST_DECIMAL_FIELD = 3;
const byName = new Intl.Collator('en', { numeric: true }).compare;

/** The serial ports in use come first, and what has no clock last. */
function rankOf({ name, clocked }: PeripheralSummary): number {
  const rank = ['USART', 'UART', ''].findIndex((prefix) => name.startsWith(prefix));
  return clocked ? rank : Number.MAX_SAFE_INTEGER;
}

export function RegistersTab(): VNode {
  const [filter, setFilter] = useSaved('registers.filter', '');
  const [clockedOnly, setClockedOnly] = useSaved('registers.clockedOnly', false);
  const folding = useFolding('registers');
  const { peripherals } = useRun();

  // `usart1 rxne`: the first word picks peripherals, and the rest picks registers and fields.
  const [peripheralFilter, ...others] = filter.trim().split(/[\s.]+|->/);
  const registerFilter = others.join(' ');
  const shown = (peripherals ?? [])
    .filter(({ name }) => matchesFilter(peripheralFilter, [name]))
    .filter(({ clocked }) => clocked || !clockedOnly)
    .sort((left, right) => rankOf(left) - rankOf(right) || byName(left.name, right.name));
  const isOpen = ({ name }: PeripheralSummary): boolean =>
    folding.isOpen(name, name === OPEN_AT_FIRST || shown.length === 1 || registerFilter !== '');
  useWatch({ peripherals: true, registers: shown.filter(isOpen).map(({ name }) => name) });

  if (!peripherals) {
    return <Pending />;
  }
  return (
    <>
      <FilterBar label={t('Filter, such as: usart1 rxne')} value={filter} onChange={setFilter}>
        <IconButton
          icon="zap"
          label={t('Show only peripherals that have a clock')}
          pressed={clockedOnly}
          onClick={() => setClockedOnly(!clockedOnly)}
        />
      </FilterBar>
      {shown.length === 0 && <NoMatch filter={filter} onClear={() => setFilter('')} />}
      <Outline label={t('Registers')}>
        {shown.map((peripheral) => (
          <Branch
            key={peripheral.name}
            summary={<PeripheralRow peripheral={peripheral} />}
            open={isOpen(peripheral)}
            onToggle={(open) => folding.set(peripheral.name, open)}
          >
            <RegisterList peripheral={peripheral.name} filter={registerFilter} folding={folding} />
          </Branch>
        ))}
      </Outline>
    </>
  );
}

function PeripheralRow({ peripheral }: { peripheral: PeripheralSummary }): VNode {
  const { name, base, clocked } = peripheral;
  return (
    <>
      <span class={clocked ? 'name' : 'dim'}>{name}</span>
      <span class="dim grow">{!clocked && t('clock off')}</span>
      <span class="dim code">{hex(base)}</span>
    </>
  );
}

interface RegisterListProps {
  peripheral: string;
  filter: string;
  folding: Folding;
}

function RegisterList({ peripheral, filter, folding }: RegisterListProps): VNode {
  const registers = useRun().registers?.find(({ name }) => name === peripheral)?.registers ?? [];
  const shown = registers.filter(({ name, fields }) =>
    matchesFilter(filter, [name, ...fields.map((field) => field.name)]),
  );
  return (
    <ul>
      {shown.map((register) => {
        const key = `${peripheral}.${register.name}`;
        return (
          <Branch
            key={key}
            kind="register"
            summary={<RegisterRow register={register} />}
            open={folding.isOpen(key, filter !== '')}
            onToggle={(open) => folding.set(key, open)}
          >
            <ul class="details fields" aria-label={key}>
              {register.fields.toReversed().map((field) => (
                <Field key={field.name} field={field} />
              ))}
              <li class="address dim code">{t('at {0}', hex(register.address))}</li>
            </ul>
          </Branch>
        );
      })}
    </ul>
  );
}

function formatField({ value, width }: FieldView): string {
  return width > WIDEST_DECIMAL_FIELD ? hex(value, Math.ceil(width / 4)) : String(value);
}

function RegisterRow({ register }: { register: RegisterView }): VNode {
  const setFields = register.fields
    .toReversed()
    .filter(({ value }) => value !== 0)
    .map((field) => (field.width === 1 ? field.name : `${field.name}=${formatField(field)}`));
  return (
    <>
      <span class="code register-name">{register.name}</span>
      <span class={classes('code', register.value === 0 && 'dim')}>
        <Changed value={hex(register.value)} />
      </span>
      <span class="dim clip grow set-fields">{setFields.join(' ')}</span>
    </>
  );
}

function Field({ field }: { field: FieldView }): VNode {
  const { name, bit, width, value } = field;
  const changed = useChanged(value);
  const bits = width === 1 ? String(bit) : `${bit + width - 1}:${bit}`;
  return (
    <li
      class={classes('field changeable code', value !== 0 && 'set', changed && 'changed')}
      title={`${name}[${bits}] = ${value}`}
    >
      <span class="bits">{bits}</span>
      <span>{name}</span>
      <span class="value">{formatField(field)}</span>
    </li>
  );
}
