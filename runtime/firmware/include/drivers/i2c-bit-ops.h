/* An I2C master made of two open-drain pins. */
#ifndef RT_I2C_BIT_OPS_H
#define RT_I2C_BIT_OPS_H

#include <drivers/i2c.h>

struct rt_i2c_bit_ops
{
    void *data;
    void (*set_sda)(void *data, rt_int32_t state);
    void (*set_scl)(void *data, rt_int32_t state);
    rt_int32_t (*get_sda)(void *data);
    rt_int32_t (*get_scl)(void *data); /* RT_NULL if no device stretches the clock */
    void (*udelay)(rt_uint32_t us);
    rt_uint32_t delay_us; /* half a clock period */
    rt_uint32_t timeout;  /* in ticks, for a stretched clock */
};

/* bus->priv must point at a struct rt_i2c_bit_ops. */
rt_err_t rt_i2c_bit_add_bus(struct rt_i2c_bus_device *bus, const char *bus_name);

#endif
