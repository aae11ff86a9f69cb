/* The device manager. Applications call it, and it calls the driver's operations. */
#include "../kernel/internal.h"

rt_err_t rt_device_register(rt_device_t dev, const char *name, rt_uint16_t flags)
{
    if (dev == RT_NULL || name == RT_NULL || rt_device_find(name) != RT_NULL)
    {
        return -RT_ERROR;
    }
    dev->flag = flags;
    dev->open_flag = RT_DEVICE_OFLAG_CLOSE;
    dev->ref_count = 0;
    rt_object_init(&dev->parent, RT_Object_Class_Device, name);
    return RT_EOK;
}

rt_bool_t rt_device_is_registered(rt_device_t dev)
{
    return dev->parent.type == (RT_Object_Class_Device | RT_Object_Class_Static) &&
           rt_device_find(dev->parent.name) == dev;
}

rt_err_t rt_device_register_or_free(rt_device_t dev, const char *name, rt_uint16_t flags)
{
    rt_err_t result = rt_device_register(dev, name, flags);

    if (result != RT_EOK)
    {
        rt_free(dev);
    }
    return result;
}

/* The device's memory stays its driver's. */
rt_err_t rt_device_unregister(rt_device_t dev)
{
    ASSERT_CLASS(dev, Device);
    rt_object_detach(&dev->parent);
    return RT_EOK;
}

/* An empty device on the heap, with `attach_size` more bytes behind it for the driver. */
rt_device_t rt_device_create(int type, int attach_size)
{
    rt_device_t dev = rt_calloc(1, sizeof(struct rt_device) + attach_size);

    if (dev != RT_NULL)
    {
        dev->type = type;
    }
    return dev;
}

void rt_device_destroy(rt_device_t dev)
{
    if (rt_object_get_type(&dev->parent) == RT_Object_Class_Device)
    {
        rt_device_unregister(dev);
    }
    rt_free(dev);
}

rt_device_t rt_device_find(const char *name)
{
    return (rt_device_t)rt_object_find(name, RT_Object_Class_Device);
}

rt_err_t rt_device_init(rt_device_t dev)
{
    RT_ASSERT(dev != RT_NULL);
    if (dev->flag & RT_DEVICE_FLAG_ACTIVATED)
    {
        return RT_EOK;
    }
    rt_err_t result = dev->init != RT_NULL ? dev->init(dev) : RT_EOK;
    if (result == RT_EOK)
    {
        dev->flag |= RT_DEVICE_FLAG_ACTIVATED;
    }
    return result;
}

/* A device that fails stays inactive, and reports its error when it is opened. */
rt_err_t rt_device_init_all(void)
{
    rt_list_t *devices = &rt_object_get_information(RT_Object_Class_Device)->object_list;

    /* The list has the newest first, and a bus is older than what hangs on it. */
    for (rt_list_t *node = devices->prev; node != devices; node = node->prev)
    {
        rt_device_init(rt_list_entry(node, struct rt_device, parent.list));
    }
    return RT_EOK;
}

rt_err_t rt_device_open(rt_device_t dev, rt_uint16_t oflag)
{
    RT_ASSERT(dev != RT_NULL);

    /* As rt_device_init, written out so that stepping in leads straight to the driver. */
    rt_err_t result = RT_EOK;
    if (!(dev->flag & RT_DEVICE_FLAG_ACTIVATED))
    {
        result = dev->init != RT_NULL ? dev->init(dev) : RT_EOK;
        if (result != RT_EOK)
        {
            return result;
        }
        dev->flag |= RT_DEVICE_FLAG_ACTIVATED;
    }

    if ((dev->flag & RT_DEVICE_FLAG_STANDALONE) && (dev->open_flag & RT_DEVICE_OFLAG_OPEN))
    {
        return -RT_EBUSY;
    }
    if (dev->ref_count == RT_UINT8_MAX)
    {
        return -RT_EFULL;
    }

    if (dev->open != RT_NULL)
    {
        result = dev->open(dev, oflag);
    }
    else
    {
        dev->open_flag = oflag;
    }
    if (result == RT_EOK || result == -RT_ENOSYS)
    {
        rt_base_t level = rt_hw_interrupt_disable();
        dev->open_flag |= RT_DEVICE_OFLAG_OPEN;
        dev->ref_count++;
        rt_hw_interrupt_enable(level);
    }
    return result;
}

rt_err_t rt_device_close(rt_device_t dev)
{
    RT_ASSERT(dev != RT_NULL);
    if (dev->ref_count == 0)
    {
        return -RT_ERROR;
    }

    rt_base_t level = rt_hw_interrupt_disable();
    rt_bool_t last = --dev->ref_count == 0;
    rt_hw_interrupt_enable(level);
    if (!last)
    {
        return RT_EOK;
    }

    rt_err_t result = dev->close != RT_NULL ? dev->close(dev) : RT_EOK;
    /* If the driver waited, another thread may have opened the device again. */
    if (dev->ref_count == 0)
    {
        dev->open_flag = RT_DEVICE_OFLAG_CLOSE;
    }
    return result;
}

rt_size_t rt_device_read(rt_device_t dev, rt_off_t pos, void *buffer, rt_size_t size)
{
    RT_ASSERT(dev != RT_NULL);
    if (dev->ref_count == 0)
    {
        rt_set_errno(-RT_ERROR);
        return 0;
    }
    if (dev->read == RT_NULL)
    {
        rt_set_errno(-RT_ENOSYS);
        return 0;
    }
    return dev->read(dev, pos, buffer, size);
}

rt_size_t rt_device_write(rt_device_t dev, rt_off_t pos, const void *buffer, rt_size_t size)
{
    RT_ASSERT(dev != RT_NULL);
    if (dev->ref_count == 0)
    {
        rt_set_errno(-RT_ERROR);
        return 0;
    }
    if (dev->write == RT_NULL)
    {
        rt_set_errno(-RT_ENOSYS);
        return 0;
    }
    return dev->write(dev, pos, buffer, size);
}

rt_err_t rt_device_control(rt_device_t dev, int cmd, void *arg)
{
    RT_ASSERT(dev != RT_NULL);
    if (dev->control == RT_NULL)
    {
        return -RT_ENOSYS;
    }
    return dev->control(dev, cmd, arg);
}

rt_err_t rt_device_set_rx_indicate(rt_device_t dev,
                                   rt_err_t (*rx_ind)(rt_device_t dev, rt_size_t size))
{
    RT_ASSERT(dev != RT_NULL);
    dev->rx_indicate = rx_ind;
    return RT_EOK;
}

rt_err_t rt_device_set_tx_complete(rt_device_t dev,
                                   rt_err_t (*tx_done)(rt_device_t dev, void *buffer))
{
    RT_ASSERT(dev != RT_NULL);
    dev->tx_complete = tx_done;
    return RT_EOK;
}
