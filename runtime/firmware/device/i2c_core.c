/* The I2C framework: it lets one thread at a time use a bus. */
#include <drivers/i2c.h>

struct rt_i2c_bus_device *rt_i2c_bus_device_find(const char *bus_name)
{
    rt_device_t dev = rt_device_find(bus_name);

    return dev != RT_NULL && dev->type == RT_Device_Class_I2CBUS ? (void *)dev : RT_NULL;
}

rt_err_t rt_i2c_bus_lock(struct rt_i2c_bus_device *bus, rt_tick_t timeout)
{
    return rt_mutex_take(&bus->lock, timeout);
}

rt_err_t rt_i2c_bus_unlock(struct rt_i2c_bus_device *bus)
{
    return rt_mutex_release(&bus->lock);
}

rt_size_t rt_i2c_transfer(struct rt_i2c_bus_device *bus, struct rt_i2c_msg msgs[], rt_uint32_t num)
{
    RT_ASSERT(bus != RT_NULL);
    if (bus->ops->master_xfer == RT_NULL || num == 0)
    {
        return 0;
    }
    rt_mutex_take(&bus->lock, RT_WAITING_FOREVER);
    /* A bus is used without being opened, so it is initialised here. */
    rt_size_t done =
        rt_device_init(&bus->parent) == RT_EOK ? bus->ops->master_xfer(bus, msgs, num) : 0;
    rt_mutex_release(&bus->lock);
    if (done != num)
    {
        rt_set_errno(-RT_EIO);
    }
    return done;
}

rt_size_t rt_i2c_master_send(struct rt_i2c_bus_device *bus, rt_uint16_t addr, rt_uint16_t flags,
                             const rt_uint8_t *buf, rt_uint32_t count)
{
    struct rt_i2c_msg message = {addr, flags & ~RT_I2C_RD, count, (rt_uint8_t *)buf};

    return rt_i2c_transfer(bus, &message, 1) == 1 ? message.len : 0;
}

rt_size_t rt_i2c_master_recv(struct rt_i2c_bus_device *bus, rt_uint16_t addr, rt_uint16_t flags,
                             rt_uint8_t *buf, rt_uint32_t count)
{
    struct rt_i2c_msg message = {addr, flags | RT_I2C_RD, count, buf};

    return rt_i2c_transfer(bus, &message, 1) == 1 ? message.len : 0;
}

/* As a device, `pos` holds the address in its low half and the flags in its high half. */
static rt_size_t i2c_bus_read(rt_device_t dev, rt_off_t pos, void *buffer, rt_size_t size)
{
    return rt_i2c_master_recv((struct rt_i2c_bus_device *)dev, pos, pos >> 16, buffer, size);
}

static rt_size_t i2c_bus_write(rt_device_t dev, rt_off_t pos, const void *buffer, rt_size_t size)
{
    return rt_i2c_master_send((struct rt_i2c_bus_device *)dev, pos, pos >> 16, buffer, size);
}

static rt_err_t i2c_bus_control(rt_device_t dev, int cmd, void *args)
{
    struct rt_i2c_bus_device *bus = (struct rt_i2c_bus_device *)dev;
    struct rt_i2c_priv_data *transfer = args;

    switch (cmd)
    {
    case RT_I2C_DEV_CTRL_TIMEOUT:
        bus->timeout = *(rt_uint32_t *)args;
        return RT_EOK;
    case RT_I2C_DEV_CTRL_RW:
        return rt_i2c_transfer(bus, transfer->msgs, transfer->number) == transfer->number ? RT_EOK
                                                                                          : -RT_EIO;
    default:
        return bus->ops->i2c_bus_control != RT_NULL
                   ? bus->ops->i2c_bus_control(bus, cmd, (rt_uint32_t)args)
                   : -RT_ENOSYS;
    }
}

rt_err_t rt_i2c_bus_device_register(struct rt_i2c_bus_device *bus, const char *bus_name)
{
    if (bus->timeout == 0)
    {
        bus->timeout = RT_TICK_PER_SECOND;
    }
    bus->parent.type = RT_Device_Class_I2CBUS;
    bus->parent.read = i2c_bus_read;
    bus->parent.write = i2c_bus_write;
    bus->parent.control = i2c_bus_control;
    bus->parent.user_data = bus;

    rt_err_t result = rt_device_register(&bus->parent, bus_name, RT_DEVICE_FLAG_RDWR);
    return result == RT_EOK ? rt_mutex_init(&bus->lock, bus_name, RT_IPC_FLAG_PRIO) : result;
}
