#include "check.h"

static struct rt_device dev;
static rt_err_t init_result, open_result;
static rt_uint16_t seen_oflag;
static rt_off_t seen_pos;

static rt_err_t probe_init(rt_device_t device)
{
    tell('i');
    return init_result;
}

static rt_err_t probe_open(rt_device_t device, rt_uint16_t oflag)
{
    tell('o');
    seen_oflag = oflag;
    return open_result;
}

static rt_err_t probe_close(rt_device_t device)
{
    tell('c');
    return RT_EOK;
}

static rt_size_t probe_read(rt_device_t device, rt_off_t pos, void *buffer, rt_size_t size)
{
    seen_pos = pos;
    *(char *)buffer = 'r';
    return size - 1;
}

static rt_size_t probe_write(rt_device_t device, rt_off_t pos, const void *buffer, rt_size_t size)
{
    seen_pos = pos;
    tell(*(const char *)buffer);
    return size - 2;
}

static rt_err_t probe_control(rt_device_t device, int cmd, void *args)
{
    return cmd + (long)args;
}

static void register_bare(rt_uint16_t flags)
{
    if (rt_device_find("probe") != RT_NULL)
    {
        rt_device_unregister(&dev);
    }
    rt_memset(&dev, 0, sizeof(dev));
    init_result = open_result = RT_EOK;
    EQUAL(rt_device_register(&dev, "probe", flags), RT_EOK);
}

static void register_full(rt_uint16_t flags)
{
    register_bare(flags);
    dev.init = probe_init;
    dev.open = probe_open;
    dev.close = probe_close;
    dev.read = probe_read;
    dev.write = probe_write;
    dev.control = probe_control;
}

CASE("flags, open flags and errors have their documented values")
{
    EQUAL(RT_DEVICE_FLAG_DEACTIVATE, 0);
    EQUAL(RT_DEVICE_FLAG_RDONLY, 1);
    EQUAL(RT_DEVICE_FLAG_WRONLY, 2);
    EQUAL(RT_DEVICE_FLAG_RDWR, 3);
    EQUAL(RT_DEVICE_FLAG_REMOVABLE, 4);
    EQUAL(RT_DEVICE_FLAG_STANDALONE, 8);
    EQUAL(RT_DEVICE_FLAG_ACTIVATED, 0x10);
    EQUAL(RT_DEVICE_FLAG_SUSPENDED, 0x20);
    EQUAL(RT_DEVICE_FLAG_STREAM, 0x40);
    EQUAL(RT_DEVICE_FLAG_INT_RX, 0x100);
    EQUAL(RT_DEVICE_FLAG_DMA_RX, 0x200);
    EQUAL(RT_DEVICE_FLAG_INT_TX, 0x400);
    EQUAL(RT_DEVICE_FLAG_DMA_TX, 0x800);
    EQUAL(RT_DEVICE_OFLAG_CLOSE, 0);
    EQUAL(RT_DEVICE_OFLAG_RDONLY, 1);
    EQUAL(RT_DEVICE_OFLAG_WRONLY, 2);
    EQUAL(RT_DEVICE_OFLAG_RDWR, 3);
    EQUAL(RT_DEVICE_OFLAG_OPEN, 8);

    const int errors[] = {RT_EOK,    RT_ERROR, RT_ETIMEOUT, RT_EFULL, RT_EEMPTY, RT_ENOMEM,
                          RT_ENOSYS, RT_EBUSY, RT_EIO,      RT_EINTR, RT_EINVAL};
    for (int index = 0; index <= 10; index++)
    {
        EQUAL(errors[index], index);
    }
}

CASE("the twenty classes count from 0, and a device of each can be registered")
{
    const int classes[] = {
        RT_Device_Class_Char,          RT_Device_Class_Block,   RT_Device_Class_NetIf,
        RT_Device_Class_MTD,           RT_Device_Class_CAN,     RT_Device_Class_RTC,
        RT_Device_Class_Sound,         RT_Device_Class_Graphic, RT_Device_Class_I2CBUS,
        RT_Device_Class_USBDevice,     RT_Device_Class_USBHost, RT_Device_Class_SPIBUS,
        RT_Device_Class_SPIDevice,     RT_Device_Class_SDIO,    RT_Device_Class_PM,
        RT_Device_Class_Pipe,          RT_Device_Class_Portal,  RT_Device_Class_Timer,
        RT_Device_Class_Miscellaneous, RT_Device_Class_Unknown,
    };
    for (int index = 0; index < 20; index++)
    {
        rt_device_t device = rt_device_create(classes[index], 0);
        EQUAL(rt_device_register(device, "each", RT_DEVICE_FLAG_RDWR), RT_EOK);
        EQUAL(rt_device_find("each")->type, index);
        rt_device_unregister(device);
        rt_free(device);
    }
}

CASE("register refuses a null device and a name in use")
{
    static struct rt_device other;

    register_bare(RT_DEVICE_FLAG_RDWR);
    EQUAL(rt_device_register(RT_NULL, "null", 0), -RT_ERROR);
    EQUAL(rt_device_register(&other, "probe", 0), -RT_ERROR);
    CHECK(rt_device_find("probe") == &dev);
}

CASE("register stores all 16 bits of flags, and zeroes the count and open flags")
{
    static struct rt_device dirty = {.ref_count = 7, .open_flag = 0x10b};

    rt_device_register(&dirty, "dirty", 0xff43);
    EQUAL(dirty.flag, 0xff43);
    EQUAL(dirty.ref_count, 0);
    EQUAL(dirty.open_flag, 0);
    SAME(dirty.parent.name, "dirty");
    EQUAL(rt_object_get_type(&dirty.parent), RT_Object_Class_Device);
    rt_device_unregister(&dirty);
}

CASE("find needs the whole name")
{
    register_bare(0);
    CHECK(rt_device_find("prob") == RT_NULL);
    CHECK(rt_device_find("probe2") == RT_NULL);
}

CASE("an unregistered device is not found, keeps its memory, and can come back")
{
    register_bare(0);
    dev.user_data = &dev;
    EQUAL(rt_device_unregister(&dev), RT_EOK);
    CHECK(rt_device_find("probe") == RT_NULL);
    CHECK(dev.user_data == &dev);
    EQUAL(rt_device_register(&dev, "probe", 0), RT_EOK);
}

CASE("init runs until it succeeds, and then sets ACTIVATED")
{
    register_full(RT_DEVICE_FLAG_RDWR);
    init_result = -RT_EIO;
    EQUAL(rt_device_init(&dev), -RT_EIO);
    EQUAL(dev.flag, RT_DEVICE_FLAG_RDWR);
    init_result = RT_EOK;
    EQUAL(rt_device_init(&dev), RT_EOK);
    EQUAL(rt_device_init(&dev), RT_EOK);
    EQUAL(dev.flag, RT_DEVICE_FLAG_RDWR | RT_DEVICE_FLAG_ACTIVATED);
    SAME(story, "ii");
}

CASE("open initialises first, and returns that error")
{
    register_full(RT_DEVICE_FLAG_RDWR);
    init_result = -RT_ENOMEM;
    EQUAL(rt_device_open(&dev, RT_DEVICE_OFLAG_RDWR), -RT_ENOMEM);
    EQUAL(dev.ref_count, 0);
    init_result = RT_EOK;
    EQUAL(rt_device_open(&dev, RT_DEVICE_OFLAG_RDWR), RT_EOK);
    SAME(story, "iio");
}

CASE("every open reaches the driver, but only the last close")
{
    register_full(RT_DEVICE_FLAG_RDWR);
    rt_device_open(&dev, RT_DEVICE_OFLAG_RDWR);
    rt_device_open(&dev, RT_DEVICE_OFLAG_RDONLY | RT_DEVICE_FLAG_INT_RX);
    EQUAL(seen_oflag, 0x101);
    EQUAL(dev.ref_count, 2);
    EQUAL(rt_device_close(&dev), RT_EOK);
    CHECK(dev.open_flag & RT_DEVICE_OFLAG_OPEN);
    SAME(story, "ioo");
    EQUAL(rt_device_close(&dev), RT_EOK);
    EQUAL(dev.open_flag, 0);
    EQUAL(rt_device_close(&dev), -RT_ERROR);
    EQUAL(dev.ref_count, 0);
    SAME(story, "iooc");
}

CASE("a STANDALONE device is busy while it is open")
{
    register_full(RT_DEVICE_FLAG_RDWR | RT_DEVICE_FLAG_STANDALONE);
    EQUAL(rt_device_open(&dev, RT_DEVICE_OFLAG_RDWR), RT_EOK);
    EQUAL(rt_device_open(&dev, RT_DEVICE_OFLAG_RDWR), -RT_EBUSY);
    EQUAL(dev.ref_count, 1);
    rt_device_close(&dev);
    EQUAL(rt_device_open(&dev, RT_DEVICE_OFLAG_RDWR), RT_EOK);
}

CASE("open counts a driver's -ENOSYS as open, but no other error")
{
    register_full(RT_DEVICE_FLAG_RDWR);
    open_result = -RT_EIO;
    EQUAL(rt_device_open(&dev, RT_DEVICE_OFLAG_RDWR), -RT_EIO);
    EQUAL(dev.open_flag, 0);
    EQUAL(dev.ref_count, 0);
    open_result = -RT_ENOSYS;
    EQUAL(rt_device_open(&dev, RT_DEVICE_OFLAG_RDWR), -RT_ENOSYS);
    EQUAL(dev.open_flag, RT_DEVICE_OFLAG_OPEN);
    EQUAL(dev.ref_count, 1);
}

CASE("with no open, the requested flags are stored")
{
    register_bare(RT_DEVICE_FLAG_RDWR);
    EQUAL(rt_device_open(&dev, RT_DEVICE_OFLAG_RDONLY | RT_DEVICE_FLAG_INT_RX), RT_EOK);
    EQUAL(dev.open_flag, 0x109);
    CHECK(dev.flag & RT_DEVICE_FLAG_ACTIVATED);
    EQUAL(rt_device_close(&dev), RT_EOK);
}

CASE("read, write and control pass their arguments on, and give the driver's result")
{
    char byte = 0;

    register_full(RT_DEVICE_FLAG_RDWR);
    rt_device_open(&dev, RT_DEVICE_OFLAG_RDWR);
    EQUAL(rt_device_read(&dev, 10, &byte, 5), 4);
    EQUAL(seen_pos, 10);
    EQUAL(byte, 'r');
    EQUAL(rt_device_write(&dev, 11, "w", 5), 3);
    EQUAL(seen_pos, 11);
    SAME(story, "iow");
    EQUAL(rt_device_control(&dev, 0x1200, (void *)0x34), 0x1234);
}

CASE("reading or writing a closed device gives 0 and errno -ERROR")
{
    register_full(RT_DEVICE_FLAG_RDWR);
    rt_set_errno(RT_EOK);
    EQUAL(rt_device_read(&dev, 0, story, 5), 0);
    EQUAL(rt_get_errno(), -RT_ERROR);
    rt_set_errno(RT_EOK);
    EQUAL(rt_device_write(&dev, 0, "w", 5), 0);
    EQUAL(rt_get_errno(), -RT_ERROR);
    SAME(story, "");
}

CASE("a missing operation gives -ENOSYS")
{
    register_bare(RT_DEVICE_FLAG_RDWR);
    rt_device_open(&dev, RT_DEVICE_OFLAG_RDWR);
    rt_set_errno(RT_EOK);
    EQUAL(rt_device_read(&dev, 0, story, 1), 0);
    EQUAL(rt_get_errno(), -RT_ENOSYS);
    rt_set_errno(RT_EOK);
    EQUAL(rt_device_write(&dev, 0, "w", 1), 0);
    EQUAL(rt_get_errno(), -RT_ENOSYS);
    EQUAL(rt_device_control(&dev, 1, RT_NULL), -RT_ENOSYS);
}

static void fail_to_read(void *parameter)
{
    rt_device_read(&dev, 0, story, 1);
    EQUAL(rt_get_errno(), -RT_ERROR);
    tell('t');
}

CASE("each thread has its own errno")
{
    register_bare(RT_DEVICE_FLAG_RDWR);
    rt_set_errno(-RT_EBUSY);
    spawn(fail_to_read, 0, MAIN_PRIORITY - 1);
    EQUAL(rt_get_errno(), -RT_EBUSY);
    SAME(story, "t");
}

static rt_err_t on_receive(rt_device_t device, rt_size_t size)
{
    return RT_EOK;
}

static rt_err_t on_sent(rt_device_t device, void *buffer)
{
    return RT_EOK;
}

CASE("the callbacks are stored")
{
    register_bare(0);
    EQUAL(rt_device_set_rx_indicate(&dev, on_receive), RT_EOK);
    EQUAL(rt_device_set_tx_complete(&dev, on_sent), RT_EOK);
    CHECK(dev.rx_indicate == on_receive && dev.tx_complete == on_sent);
}

struct extended
{
    struct rt_device parent;
    int own;
};

static rt_err_t extended_control(rt_device_t device, int cmd, void *args)
{
    return ((struct extended *)device)->own + *(int *)device->user_data;
}

CASE("a driver extends a device by embedding it, or through user_data")
{
    static int data = 2;
    static struct extended both = {{.control = extended_control, .user_data = &data}, 40};

    rt_device_register(&both.parent, "both", 0);
    EQUAL(rt_device_control(rt_device_find("both"), 0, RT_NULL), 42);
}
