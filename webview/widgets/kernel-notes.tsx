/** What is said when the kernel's objects cannot be shown, or not all of them. */
import type { VNode } from 'preact';
import type { EmptyReason, KernelView } from '../../runtime/protocol/kernel';
import { t, type Text } from '../l10n';
import { Empty, Icon } from './basics';

const EMPTY_STATES: Record<EmptyReason['kind'], { title: Text; advice: Text }> = {
  'no-debug-info': {
    title: 'This image has no debug information',
    advice: 'Use the .elf or .axf built with -g. Registers, Pins and Timeline work without it.',
  },
  'no-kernel': {
    title: 'No RT-Thread kernel in this image',
    advice: 'Registers, Pins and Timeline work for any firmware.',
  },
  'no-device-layer': {
    title: 'This firmware has no device layer',
    advice: 'Nano builds leave it out. Define RT_USING_DEVICE in rtconfig.h to add it.',
  },
  'not-started': {
    title: 'The kernel has not started yet',
    advice: 'Continue the run: objects appear here as they are created.',
  },
  'no-devices': {
    title: 'No device is registered',
    advice: 'A device appears here once rt_device_register has been called for it.',
  },
};

export function KernelEmpty({ kind }: { kind: EmptyReason['kind'] }): VNode {
  const { title, advice } = EMPTY_STATES[kind];
  return (
    <Empty icon="info" title={t(title)}>
      <p>{t(advice)}</p>
    </Empty>
  );
}

export function Damage({ kernel }: { kernel: KernelView }): VNode {
  return (
    <>
      {kernel.damage.map((sentence) => (
        <p key={sentence} class="notice">
          <Icon name="warning" tone="warning" /> {sentence}
        </p>
      ))}
    </>
  );
}
