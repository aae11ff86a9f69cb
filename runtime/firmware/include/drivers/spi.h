/* The SPI framework. A bus is a controller; a device is one chip select on it, with its own
 * configuration. */
#ifndef RT_SPI_H
#define RT_SPI_H

#include <rtthread.h>

#define RT_SPI_CPHA (1 << 0)
#define RT_SPI_CPOL (1 << 1)
#define RT_SPI_LSB (0 << 2)
#define RT_SPI_MSB (1 << 2)
#define RT_SPI_MASTER (0 << 3)
#define RT_SPI_SLAVE (1 << 3)
#define RT_SPI_CS_HIGH (1 << 4)
#define RT_SPI_NO_CS (1 << 5)
#define RT_SPI_3WIRE (1 << 6) /* the bundled buses refuse this */

#define RT_SPI_MODE_0 0
#define RT_SPI_MODE_1 RT_SPI_CPHA
#define RT_SPI_MODE_2 RT_SPI_CPOL
#define RT_SPI_MODE_3 (RT_SPI_CPOL | RT_SPI_CPHA)
#define RT_SPI_MODE_MASK (RT_SPI_CPHA | RT_SPI_CPOL | RT_SPI_MSB)

struct rt_spi_message
{
    const void *send_buf; /* RT_NULL sends ones */
    void *recv_buf;       /* RT_NULL drops what comes */
    rt_size_t length;     /* in words of data_width bits */
    struct rt_spi_message *next;
    unsigned cs_take : 1;    /* selects the chip first */
    unsigned cs_release : 1; /* deselects it afterwards */
};

struct rt_spi_configuration
{
    rt_uint8_t mode;
    rt_uint8_t data_width;
    rt_uint16_t reserved;
    rt_uint32_t max_hz;
};

struct rt_spi_bus
{
    struct rt_device parent;
    const struct rt_spi_ops *ops;
    struct rt_mutex lock;
    struct rt_spi_device *owner; /* the device that it is configured for */
};

struct rt_spi_device
{
    struct rt_device parent;
    struct rt_spi_bus *bus;
    struct rt_spi_configuration config;
    void *user_data;
};

struct rt_spi_ops
{
    rt_err_t (*configure)(struct rt_spi_device *device, struct rt_spi_configuration *configuration);
    /* Gives the number of words moved. */
    rt_uint32_t (*xfer)(struct rt_spi_device *device, struct rt_spi_message *message);
};

rt_err_t rt_spi_bus_register(struct rt_spi_bus *bus, const char *name,
                             const struct rt_spi_ops *ops);
/* `user_data` tells the bus's driver the chip select. The device starts in mode 0, with 8 bits,
 * most significant first, at 1 MHz. */
rt_err_t rt_spi_bus_attach_device(struct rt_spi_device *device, const char *name,
                                  const char *bus_name, void *user_data);
rt_err_t rt_spi_configure(struct rt_spi_device *device, struct rt_spi_configuration *cfg);

/* These keep the bus for several transfers. */
rt_err_t rt_spi_take_bus(struct rt_spi_device *device);
rt_err_t rt_spi_release_bus(struct rt_spi_device *device);
/* These select and deselect the chip. */
rt_err_t rt_spi_take(struct rt_spi_device *device);
rt_err_t rt_spi_release(struct rt_spi_device *device);

/* Gives RT_NULL, or the first message that failed. */
struct rt_spi_message *rt_spi_transfer_message(struct rt_spi_device *device,
                                               struct rt_spi_message *message);
void rt_spi_message_append(struct rt_spi_message *list, struct rt_spi_message *message);

/* Each of these selects the chip for its duration. */
rt_size_t rt_spi_transfer(struct rt_spi_device *device, const void *send_buf, void *recv_buf,
                          rt_size_t length);
rt_size_t rt_spi_send(struct rt_spi_device *device, const void *send_buf, rt_size_t length);
rt_size_t rt_spi_recv(struct rt_spi_device *device, void *recv_buf, rt_size_t length);
rt_err_t rt_spi_send_then_recv(struct rt_spi_device *device, const void *send_buf,
                               rt_size_t send_length, void *recv_buf, rt_size_t recv_length);
rt_err_t rt_spi_send_then_send(struct rt_spi_device *device, const void *send_buf1,
                               rt_size_t send_length1, const void *send_buf2,
                               rt_size_t send_length2);
rt_uint8_t rt_spi_sendrecv8(struct rt_spi_device *device, rt_uint8_t data);

#endif
