import { expect, test } from 'vitest';
import { TestLab } from '../support/lab';

test('init functions run by level, then main in a thread, and exit gives the status', async () => {
  const levels = ['APP', 'ENV', 'COMPONENT', 'DEVICE', 'PREV', 'BOARD'];
  const exports = levels.map(
    (level) =>
      `static int at_${level}(void) { return say("${level}"); } INIT_${level}_EXPORT(at_${level});`,
  );
  const lab = await TestLab.boot(String.raw`
    #include <stdio.h>
    #include <stdlib.h>
    #include <rtthread.h>
    static int say(const char *text) { return rt_kprintf("[%s %s]", text, rt_thread_self() ? rt_thread_self()->name : "-"); }
    ${exports.join('\n')}
    int rt_application_init(void) { return say("application"); }
    int main(void) { say("main"); printf("[printf %d]\n", 7); exit(3); }`);
  lab.runUntil(() => lab.ending);
  expect(
    lab
      .text()
      .match(/\[.*?\]/g)
      ?.join(''),
  ).toBe(
    '[BOARD -][application -][PREV main][DEVICE main][COMPONENT main][ENV main][APP main][main main][printf 7]',
  );
  expect(lab.ending).toEqual({ kind: 'exit', status: 3 });
});

test('an application in the style of RT-Thread 2 builds and runs, with its own handlers', async () => {
  const lab = await TestLab.boot(String.raw`
    #include <board.h>
    #include <components.h>
    #include <finsh.h>
    #include <rtdebug.h>
    #include <rtm.h>
    #include <rtdevice.h>
    #include <shell.h>
    #include <stm32f10x.h>
    #define DBG_SECTION_NAME "old"
    #define DBG_LEVEL DBG_INFO
    #include <rtdbg.h>

    void USART2_IRQHandler(void) { if ((USART2->SR & USART_SR_RXNE) != RESET) { u8 byte = USART2->DR; LOG_I("usart2 gave %c", byte); } LOG_D("hidden"); }
    void TIM5_IRQHandler(void) { LOG_W("tim5"); }
    void SysTick_Handler(void) { rt_interrupt_enter(); rt_tick_increase(); rt_interrupt_leave(); }

    static rt_err_t control(rt_device_t dev, rt_uint8_t cmd, void *args) { return cmd; }
    static int count(void) { static int runs; return rt_kprintf("run %d\n", ++runs); }
    INIT_APP_EXPORT(count);

    void rt_init_thread_entry(void *parameter)
    {
        static struct rt_device dev;
        rt_components_init();
        finsh_system_init();
        finsh_set_device(RT_CONSOLE_DEVICE_NAME);
        dev.control = control;
        LOG_E("control gave %d", rt_device_control(&dev, 200, RT_NULL));
        rt_device_open(rt_device_find("uart2"), RT_DEVICE_OFLAG_RDWR | RT_DEVICE_FLAG_INT_RX);
        NVIC_EnableIRQ(TIM5_IRQn);
        NVIC_SetPendingIRQ(TIM5_IRQn);
    }

    int rt_application_init()
    {
        return rt_thread_startup(rt_thread_create("init", rt_init_thread_entry, RT_NULL, 2048, 8, 20));
    }`);
  lab.waitFor('msh >');
  lab.send('usart2', Buffer.from('x'));
  lab.waitFor('x\r\n');
  expect(lab.runFor(5).text().split('\r\n').slice(1)).toEqual([
    'run 1',
    '[E/old] control gave 200',
    '[W/old] tim5',
    'msh >[I/old] usart2 gave x',
    '',
  ]);
  expect(lab.command('list_device')).toMatch(/uart1 +Character Device +2/);
});

test('a driver in the style of RT-Thread 5 builds and runs', async () => {
  const lab = await TestLab.boot(String.raw`
    #include <rtdevice.h>
    #include <drv_spi.h>
    #include <drv_usart.h>
    #define DRV_DEBUG
    #define LOG_TAG "drv.new"
    #include <drv_log.h>

    typedef unsigned int u32;
    static rt_uint8_t pool[RT_MQ_BUF_SIZE(5, 3)];

    int main(void)
    {
        static struct rt_messagequeue mq;
        struct serial_configure config = RT_SERIAL_CONFIG_DEFAULT;
        struct rt_i2c_client client = {.bus = rt_i2c_bus_device_find("i2c1"), .client_addr = 0x50};
        rt_uint8_t id[3];

        rt_hw_spi_device_attach("spi2", "card", GPIOG, GPIO_PIN_14);
        rt_hw_spi_device_attach("spi2", "flash", GET_PIN(G, 15));
        rt_spi_send_then_recv((struct rt_spi_device *)rt_device_find("flash"), "\x9f", 1, id, 3);
        LOG_D("id %02x%02x%02x", id[0], id[1], id[2]);
        rt_hw_spi_device_attach("spi1", "alone", PIN_NONE);
        LOG_D("sent %d", rt_spi_send((struct rt_spi_device *)rt_device_find("alone"), "ab", 2));
        rt_mq_init(&mq, "mq", pool, 5, sizeof(pool), RT_IPC_FLAG_PRIO);
        LOG_D("slots %d", mq.max_msgs);
        config.flowcontrol = RT_SERIAL_FLOWCONTROL_CTSRTS;
        LOG_D("flow %d", rt_device_control(rt_device_find("uart2"), RT_DEVICE_CTRL_CONFIG, &config));
        LOG_D("lock %d", rt_i2c_bus_lock(client.bus, RT_WAITING_NO));
        return rt_i2c_bus_unlock(client.bus);
    }`);
  expect(lab.waitFor('msh >').match(/(?<=\[D\/drv.new\] ).*/g)).toEqual([
    'id ef4017',
    'sent 2',
    'slots 3',
    'flow -10',
    'lock 0',
  ]);
  expect(lab.state().findings).toEqual([]);
});

test('SystemCoreClockUpdate follows the clock tree', async () => {
  const lab = await TestLab.boot(String.raw`
    #include <board.h>
    static rt_uint32_t clock_with(rt_uint32_t clear, rt_uint32_t set)
    {
        MODIFY_REG(RCC->CFGR, clear, set);
        rt_hw_us_delay(10);
        SystemCoreClockUpdate();
        return SystemCoreClock;
    }
    int main(void)
    {
        rt_uint32_t quarter = clock_with(RCC_CFGR_HPRE, RCC_CFGR_HPRE_DIV4);
        rt_uint32_t slow = clock_with(RCC_CFGR_HPRE, RCC_CFGR_HPRE_DIV64);
        rt_uint32_t internal = clock_with(RCC_CFGR_HPRE | RCC_CFGR_SW, RCC_CFGR_SW_HSI);
        return rt_kprintf("<%d %d %d %d>", quarter, slow, internal, clock_with(0, RCC_CFGR_SW_PLL));
    }`);
  expect(lab.waitFor('msh >')).toContain('<18000000 1125000 8000000 72000000>');
});

test('rt_kprintf prints any length, from a small stack', async () => {
  const lab = await TestLab.boot(String.raw`
    #include <rtthread.h>
    static void print(void *parameter) { rt_kprintf("<%300d|%s|%lld>\n", 1, "end", -5LL); }
    int main(void) { return rt_thread_startup(rt_thread_create("small", print, RT_NULL, 320, 5, 5)); }`);
  expect(lab.waitFor('msh >')).toContain(`<${'1'.padStart(300)}|end|-5>`);
  expect(lab.state().findings).toEqual([]);
});

test.each([
  ['RT_ASSERT(1 == 2)', '(1 == 2) assertion failed at function:main, line number:2'],
  ['rt_enter_critical(); rt_thread_delay(1)', '(rt_can_wait(level)) assertion failed'],
  ['void *block = rt_malloc(8); rt_free(block); rt_free(block)', 'BLOCK_USED) assertion failed'],
  ['__builtin_trap()', 'hard fault on thread: main'],
])('%s stops the firmware with a message', async (statement, message) => {
  const lab = await TestLab.boot(`#include <rtthread.h>\nint main(void) { ${statement}; }`);
  expect(lab.runFor(50).text()).toContain(message);
  expect(lab.ending?.kind).toBe('fatal');
});
