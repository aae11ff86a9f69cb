/* A character device, "loop0", that gives back what was written to it.
 *
 * Put a breakpoint in loop_write and press F5. Then try, in the finsh terminal:
 *     loop_test hello
 *     device open loop0
 *     device write loop0 abc
 *     device read loop0
 */
#include <rtdevice.h>
#include <rtthread.h>

#define LOOP_SIZE 64
#define LOOP_CTRL_CLEAR 0x80

/* The device comes first, so a pointer to it is also a pointer to the whole. */
struct loop_device
{
    struct rt_device parent;
    struct rt_ringbuffer ring;
    rt_uint8_t pool[LOOP_SIZE];
};

static struct loop_device loop0;

/* Runs once, before the first open. */
static rt_err_t loop_init(rt_device_t dev)
{
    struct loop_device *loop = (struct loop_device *)dev;

    rt_ringbuffer_init(&loop->ring, loop->pool, sizeof(loop->pool));
    return RT_EOK;
}

/* Runs at every open. */
static rt_err_t loop_open(rt_device_t dev, rt_uint16_t oflag)
{
    dev->open_flag |= oflag & (RT_DEVICE_OFLAG_RDWR | RT_DEVICE_FLAG_INT_RX);
    return RT_EOK;
}

/* Runs only at the last close. */
static rt_err_t loop_close(rt_device_t dev)
{
    rt_ringbuffer_reset(&((struct loop_device *)dev)->ring);
    return RT_EOK;
}

static rt_size_t loop_read(rt_device_t dev, rt_off_t pos, void *buffer, rt_size_t size)
{
    struct loop_device *loop = (struct loop_device *)dev;

    return rt_ringbuffer_get(&loop->ring, buffer, size < LOOP_SIZE ? size : LOOP_SIZE);
}

static rt_size_t loop_write(rt_device_t dev, rt_off_t pos, const void *buffer, rt_size_t size)
{
    struct loop_device *loop = (struct loop_device *)dev;
    rt_size_t written = rt_ringbuffer_put(&loop->ring, buffer, size < LOOP_SIZE ? size : LOOP_SIZE);

    if (written > 0 && dev->rx_indicate != RT_NULL && (dev->open_flag & RT_DEVICE_FLAG_INT_RX))
    {
        dev->rx_indicate(dev, rt_ringbuffer_data_len(&loop->ring));
    }
    return written;
}

static rt_err_t loop_control(rt_device_t dev, int cmd, void *args)
{
    if (cmd != LOOP_CTRL_CLEAR)
    {
        return -RT_ENOSYS;
    }
    rt_ringbuffer_reset(&((struct loop_device *)dev)->ring);
    return RT_EOK;
}

static int loop_register(void)
{
    loop0.parent.type = RT_Device_Class_Char;
    loop0.parent.init = loop_init;
    loop0.parent.open = loop_open;
    loop0.parent.close = loop_close;
    loop0.parent.read = loop_read;
    loop0.parent.write = loop_write;
    loop0.parent.control = loop_control;
    return rt_device_register(&loop0.parent, "loop0", RT_DEVICE_FLAG_RDWR | RT_DEVICE_FLAG_INT_RX);
}
INIT_DEVICE_EXPORT(loop_register);

/* An application knows the device only by its name. */
static int loop_test(int argc, char **argv)
{
    const char *text = argc > 1 ? argv[1] : "ready";
    char answer[LOOP_SIZE];
    rt_device_t dev = rt_device_find("loop0");

    if (dev == RT_NULL || rt_device_open(dev, RT_DEVICE_OFLAG_RDWR) != RT_EOK)
    {
        rt_kprintf("cannot open loop0\n");
        return -RT_ERROR;
    }
    rt_device_write(dev, 0, text, rt_strlen(text));
    rt_size_t length = rt_device_read(dev, 0, answer, sizeof(answer));
    rt_kprintf("loop0 gave back: %.*s\n", length, answer);
    return rt_device_close(dev);
}
MSH_CMD_EXPORT(loop_test, Write a word to loop0 and read it back);

int main(void)
{
    return loop_test(0, RT_NULL);
}
