/* The device "temp0": an LM75 on i2c1. A read gives one rt_int16_t, in tenths of a degree. */
#include <rtdevice.h>
#include <rtthread.h>

#define LM75_ADDRESS 0x48
#define LM75_TEMPERATURE 0
#define LM75_CONFIGURATION 1
#define LM75_SHUTDOWN 0x01

static struct rt_device lm75;

static rt_err_t lm75_configure(rt_device_t dev, rt_uint8_t configuration)
{
    rt_uint8_t bytes[] = {LM75_CONFIGURATION, configuration};
    struct rt_i2c_msg message = {LM75_ADDRESS, RT_I2C_WR, sizeof(bytes), bytes};

    return rt_i2c_transfer(dev->user_data, &message, 1) == 1 ? RT_EOK : -RT_EIO;
}

static rt_err_t lm75_open(rt_device_t dev, rt_uint16_t oflag)
{
    RT_UNUSED(oflag);
    return lm75_configure(dev, 0);
}

static rt_err_t lm75_close(rt_device_t dev)
{
    return lm75_configure(dev, LM75_SHUTDOWN);
}

static rt_size_t lm75_read(rt_device_t dev, rt_off_t pos, void *buffer, rt_size_t size)
{
    rt_uint8_t pointer = LM75_TEMPERATURE;
    rt_uint8_t bytes[2];
    struct rt_i2c_msg messages[] = {
        {LM75_ADDRESS, RT_I2C_WR, sizeof(pointer), &pointer},
        {LM75_ADDRESS, RT_I2C_RD, sizeof(bytes), bytes},
    };
    rt_int16_t tenths;

    RT_UNUSED(pos);
    if (size < sizeof(tenths))
    {
        rt_set_errno(-RT_EINVAL);
        return 0;
    }
    if (rt_i2c_transfer(dev->user_data, messages, 2) != 2)
    {
        rt_set_errno(-RT_EIO);
        return 0;
    }

    /* Whole degrees with their sign, then a half in the top bit. */
    tenths = (rt_int8_t)bytes[0] * 10 + (bytes[1] >> 7) * 5;
    rt_memcpy(buffer, &tenths, sizeof(tenths));
    return sizeof(tenths);
}

static int lm75_register(void)
{
    lm75.user_data = rt_i2c_bus_device_find("i2c1");
    if (lm75.user_data == RT_NULL)
    {
        return -RT_ERROR;
    }
    lm75.type = RT_Device_Class_Miscellaneous;
    lm75.open = lm75_open;
    lm75.close = lm75_close;
    lm75.read = lm75_read;
    return rt_device_register(&lm75, "temp0", RT_DEVICE_FLAG_RDONLY);
}
INIT_COMPONENT_EXPORT(lm75_register);
