/* A small application for the tests of scenarios and of the API. */
#include <board.h>
#include <finsh.h>
#include <rtdevice.h>
#include <rtthread.h>
#include <stdlib.h>

#define BUTTON 0 /* PA0 */
#define LED 21   /* PB5 */

enum mode
{
    MODE_IDLE,
    MODE_BUSY
};

struct
{
    int presses;
    enum mode mode;
    char name[8];
    float gain;
    unsigned long long big;
    short taps[3];
} app = {0, MODE_BUSY, "pump", 0.1f, 0xFFFFFFFFFFFFFFFFull, {1, -2, 3}};

static struct rt_device gate;
static struct rt_semaphore gate_opened;

/* A read blocks until the button is pressed. */
static rt_size_t gate_read(rt_device_t dev, rt_off_t pos, void *buffer, rt_size_t size)
{
    rt_sem_take(&gate_opened, RT_WAITING_FOREVER);
    *(char *)buffer = '0' + app.presses;
    return 1;
}

static rt_size_t gate_write(rt_device_t dev, rt_off_t pos, const void *buffer, rt_size_t size)
{
    rt_thread_mdelay(100);
    return size;
}

static rt_err_t gate_control(rt_device_t dev, int cmd, void *arg)
{
    if (cmd != 0x20)
        return -RT_EINVAL;
    ((char *)arg)[1] = ((char *)arg)[0] + 1;
    return RT_EOK;
}

static void pressed(void *arg)
{
    app.presses++;
    rt_pin_write(LED, PIN_HIGH);
    rt_sem_release(&gate_opened);
}

int weigh(int a, int b, int c, int d, int e, const char *f)
{
    return a + 2 * b + 3 * c + 4 * d + 5 * e + rt_strlen(f);
}

static void echo(int argc, char **argv)
{
    rt_kprintf("you said %s\nand that was %d words\n", argv[1], argc);
}
MSH_CMD_EXPORT_ALIAS(echo, say, repeats a word);

static void gbk(void)
{
    rt_kprintf("\xb4\xae\xbf\xda ready\n");
}
MSH_CMD_EXPORT(gbk, prints in GBK);

static void allocate(void)
{
    void *block = rt_malloc(16);
    rt_kprintf("block is %s\n", block ? "there" : "null");
    rt_free(block);
}
MSH_CMD_EXPORT(allocate, allocates a block);

static void misuse(void)
{
    rt_device_close(&gate); /* unbalanced */
}
MSH_CMD_EXPORT(misuse, closes what is not open);

static void quit(void)
{
    exit(4);
}
MSH_CMD_EXPORT(quit, exits);

int main(void)
{
    rt_sem_init(&gate_opened, "gate", 0, RT_IPC_FLAG_FIFO);
    gate.read = gate_read;
    gate.write = gate_write;
    gate.control = gate_control;
    rt_device_register(&gate, "gate", RT_DEVICE_FLAG_RDWR | RT_DEVICE_FLAG_STANDALONE);

    rt_pin_mode(LED, PIN_MODE_OUTPUT);
    rt_pin_write(LED, PIN_LOW);
    rt_pin_mode(BUTTON, PIN_MODE_INPUT_PULLUP);
    rt_pin_attach_irq(BUTTON, PIN_IRQ_MODE_FALLING, pressed, RT_NULL);
    rt_pin_irq_enable(BUTTON, PIN_IRQ_ENABLE);
    return 0;
}
