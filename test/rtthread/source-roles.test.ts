import { expect, test } from 'vitest';
import { loadImage } from '../../runtime/debuginfo';
import { TestLab } from '../support/lab';
import { compileBare } from '../support/tools';

const MAIN = `
int main(void) { return 0; }
__attribute__((section(".vectors"))) void *const vectors[] = {(void *)0x20001000, main};`;

/** Tells the role of any path in a project whose kernel and main.c lie in the given folders. */
async function project(kernelFolder: string, mainFolder: string) {
  const files = {
    [`${kernelFolder}/object.c`]: 'void rt_object_init(void) {}',
    [`${mainFolder}/main.c`]: MAIN,
  };
  const layout = ['-nostdlib', '-Wl,-emain,--section-start=.vectors=0x08000000,-Ttext=0x08000100'];
  const { kernel } = await TestLab.boot(
    loadImage(compileBare(files, [...Object.keys(files), ...layout])),
  );
  const root = kernel
    .locate(kernel.guest.symbol('main')!)
    .path!.replace(`${mainFolder}/main.c`, '');
  return (file: string) => kernel.sites.roles.of({ address: 0, name: '', path: root + file });
}

test("in an RT-Thread tree, the kernel, its components and ST's libraries are not the user's", async () => {
  const roleOf = await project('rt-thread/src', 'applications');
  const expected = {
    'rt-thread/src/ipc.c': 'system',
    'applications/../RT-Thread/components/finsh/shell.c': 'system',
    'libraries/STM32F1xx_HAL_Driver/Src/stm32f1xx_hal_uart.c': 'system',
    'Library/stm32f10x_usart.c': 'system',
    'libraries/HAL_Drivers/drv_usart.c': 'driver',
    'cubemx/Src/stm32f1xx_it.c': 'user',
    'rt-thread/bsp/stm32f10x/drivers/usart.c': 'user',
    'applications/device.c': 'user',
  };
  const roles = Object.keys(expected).map((file) => [file, roleOf(file)]);
  expect(Object.fromEntries(roles)).toEqual(expected);
});

test("where the kernel shares a folder with the application, only its own files are the system's", async () => {
  const roleOf = await project('src', 'src');
  expect(['src/object.c', 'src/sensor.c'].map(roleOf)).toEqual(['system', 'user']);
});
