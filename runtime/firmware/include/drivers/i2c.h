/* The I2C framework. A transfer is a row of messages between one start and one stop. */
#ifndef RT_I2C_H
#define RT_I2C_H

#include <rtthread.h>

#define RT_I2C_WR 0x0000
#define RT_I2C_RD (1u << 0)
#define RT_I2C_ADDR_10BIT (1u << 2) /* the bundled buses refuse this */
#define RT_I2C_NO_START (1u << 4)   /* goes on from the message before, with no address */
#define RT_I2C_IGNORE_NACK (1u << 5)
#define RT_I2C_NO_READ_ACK (1u << 6)
#define RT_I2C_NO_STOP (1u << 7)

/* Commands for rt_device_control on a bus. */
#define RT_I2C_DEV_CTRL_TIMEOUT 0x22 /* takes an rt_uint32_t of ticks */
#define RT_I2C_DEV_CTRL_RW 0x23      /* takes a struct rt_i2c_priv_data */

struct rt_i2c_msg
{
    rt_uint16_t addr; /* 7 bits, not shifted */
    rt_uint16_t flags;
    rt_uint16_t len;
    rt_uint8_t *buf;
};

struct rt_i2c_priv_data
{
    struct rt_i2c_msg *msgs;
    rt_size_t number;
};

struct rt_i2c_bus_device
{
    struct rt_device parent;
    const struct rt_i2c_bus_device_ops *ops;
    rt_uint16_t flags;
    rt_uint16_t addr;
    struct rt_mutex lock;
    rt_uint32_t timeout; /* in ticks */
    rt_uint32_t retries;
    void *priv;
};

/* A chip on a bus, for its driver to keep. */
struct rt_i2c_client
{
    struct rt_i2c_bus_device *bus;
    rt_uint16_t client_addr;
};

struct rt_i2c_bus_device_ops
{
    rt_size_t (*master_xfer)(struct rt_i2c_bus_device *bus, struct rt_i2c_msg msgs[],
                             rt_uint32_t num);
    rt_size_t (*slave_xfer)(struct rt_i2c_bus_device *bus, struct rt_i2c_msg msgs[],
                            rt_uint32_t num);
    rt_err_t (*i2c_bus_control)(struct rt_i2c_bus_device *bus, rt_uint32_t cmd, rt_uint32_t arg);
};

rt_err_t rt_i2c_bus_device_register(struct rt_i2c_bus_device *bus, const char *bus_name);
struct rt_i2c_bus_device *rt_i2c_bus_device_find(const char *bus_name);

/* These keep the bus for several transfers. */
rt_err_t rt_i2c_bus_lock(struct rt_i2c_bus_device *bus, rt_tick_t timeout);
rt_err_t rt_i2c_bus_unlock(struct rt_i2c_bus_device *bus);

/* Gives the number of messages that went through. */
rt_size_t rt_i2c_transfer(struct rt_i2c_bus_device *bus, struct rt_i2c_msg msgs[], rt_uint32_t num);
/* These give `count`, or 0. */
rt_size_t rt_i2c_master_send(struct rt_i2c_bus_device *bus, rt_uint16_t addr, rt_uint16_t flags,
                             const rt_uint8_t *buf, rt_uint32_t count);
rt_size_t rt_i2c_master_recv(struct rt_i2c_bus_device *bus, rt_uint16_t addr, rt_uint16_t flags,
                             rt_uint8_t *buf, rt_uint32_t count);

#endif
