import type { SerialPort } from '../../stm32';
import type { CheckContext } from '../check';
import { oflagText } from '../wording';

/** Bytes arrive at a port whose `rx_indicate` is set, but which is open for polling. */
export function checkCallbackNeverCalled({ kernel, ports, report }: CheckContext): void {
  const { devices, sites } = kernel;

  function arrived(port: SerialPort): void {
    const device = ports.deviceOn(port);
    // The shell sets its callback a moment before it opens the console a second time.
    const reference = ports.hasDeafCallback(port) ? ports.userReference(port) : undefined;
    if (device === undefined || !reference) {
      return;
    }
    report.about(String(device), () => ({
      message:
        `Bytes arrive at ${devices.nameOf(device)}, but its rx_indicate, ` +
        `${kernel.locate(devices.rxIndicate(device)).name}, is never called: the port was opened ` +
        `with ${oflagText(reference.oflag)}, which has neither INT_RX nor DMA_RX.`,
      fix: 'Add RT_DEVICE_FLAG_INT_RX (or RT_DEVICE_FLAG_DMA_RX) to the flags of rt_device_open.',
      trail: sites.trailOf(reference.site),
      device,
    }));
  }

  for (const port of ports.all) {
    port.events.received.on(() => arrived(port));
    port.events.overrun.on(() => arrived(port));
  }
}
