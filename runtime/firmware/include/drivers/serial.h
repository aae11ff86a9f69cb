/* The serial framework. A UART driver supplies five operations and reports its interrupts; the
 * framework makes a character device of that. */
#ifndef RT_SERIAL_H
#define RT_SERIAL_H

#include <rtthread.h>
#include <ipc/completion.h>

#define BAUD_RATE_1200 1200
#define BAUD_RATE_2400 2400
#define BAUD_RATE_4800 4800
#define BAUD_RATE_9600 9600
#define BAUD_RATE_19200 19200
#define BAUD_RATE_38400 38400
#define BAUD_RATE_57600 57600
#define BAUD_RATE_115200 115200
#define BAUD_RATE_230400 230400
#define BAUD_RATE_460800 460800
#define BAUD_RATE_921600 921600
#define BAUD_RATE_2000000 2000000
#define BAUD_RATE_3000000 3000000

#define DATA_BITS_5 5
#define DATA_BITS_6 6
#define DATA_BITS_7 7
#define DATA_BITS_8 8
#define DATA_BITS_9 9

#define STOP_BITS_1 0
#define STOP_BITS_2 1
#define STOP_BITS_3 2
#define STOP_BITS_4 3

#define PARITY_NONE 0
#define PARITY_ODD 1
#define PARITY_EVEN 2

#define BIT_ORDER_LSB 0
#define BIT_ORDER_MSB 1

#define NRZ_NORMAL 0
#define NRZ_INVERTED 1

#define RT_SERIAL_FLOWCONTROL_NONE 0
#define RT_SERIAL_FLOWCONTROL_CTSRTS 1

/* What a driver reports to rt_hw_serial_isr. */
#define RT_SERIAL_EVENT_RX_IND 0x01
#define RT_SERIAL_EVENT_TX_DONE 0x02
#define RT_SERIAL_EVENT_RX_DMADONE 0x03 /* with the number of new bytes, shifted left by 8 */
#define RT_SERIAL_EVENT_TX_DMADONE 0x04
#define RT_SERIAL_EVENT_RX_TIMEOUT 0x05

/* The `direction` of dma_transmit. */
#define RT_SERIAL_DMA_RX 0x01
#define RT_SERIAL_DMA_TX 0x02

/* How many buffers may wait for DMA before a write has to wait too. */
#define RT_SERIAL_TX_DATAQUEUE_SIZE 8

struct serial_configure
{
    rt_uint32_t baud_rate;
    rt_uint32_t data_bits : 4;
    rt_uint32_t stop_bits : 2;
    rt_uint32_t parity : 2;
    rt_uint32_t bit_order : 1;
    rt_uint32_t invert : 1;
    rt_uint32_t bufsz : 16;
    rt_uint32_t flowcontrol : 1;
    rt_uint32_t reserved : 5;
};

/* clang-format off */
#define RT_SERIAL_CONFIG_DEFAULT \
    { BAUD_RATE_115200, DATA_BITS_8, STOP_BITS_1, PARITY_NONE, BIT_ORDER_LSB, NRZ_NORMAL, \
      RT_SERIAL_RB_BUFSZ, RT_SERIAL_FLOWCONTROL_NONE, 0 }
/* clang-format on */

/* A ring of config.bufsz bytes. Equal indexes mean empty, so it holds one byte fewer. */
struct rt_serial_rx_fifo
{
    rt_uint8_t *buffer;
    rt_uint16_t put_index;
    rt_uint16_t get_index;
};

struct rt_serial_tx_fifo
{
    struct rt_completion completion;
};

struct rt_serial_tx_request
{
    const rt_uint8_t *data;
    rt_size_t size;
};

/* A ring of the callers' own buffers. The first is the one being sent. */
struct rt_serial_tx_dma
{
    struct rt_serial_tx_request queue[RT_SERIAL_TX_DATAQUEUE_SIZE];
    rt_uint8_t first;
    rt_uint8_t count;
    rt_list_t suspend_thread;
};

struct rt_serial_device
{
    struct rt_device parent;
    const struct rt_uart_ops *ops;
    struct serial_configure config;
    void *serial_rx; /* a struct rt_serial_rx_fifo, while open with INT_RX or DMA_RX */
    void *serial_tx; /* a struct rt_serial_tx_fifo with INT_TX, a struct rt_serial_tx_dma with
                        DMA_TX */
};
typedef struct rt_serial_device rt_serial_t;

struct rt_uart_ops
{
    rt_err_t (*configure)(struct rt_serial_device *serial, struct serial_configure *cfg);
    /* `arg` is a mode, such as RT_DEVICE_FLAG_INT_RX. SET_INT starts an interrupt mode, CONFIG
     * starts a DMA mode, and CLR_INT stops either. Other commands come from the application. */
    rt_err_t (*control)(struct rt_serial_device *serial, int cmd, void *arg);
    /* With INT_TX it may give -1 for "busy", and must then report TX_DONE when it is free. */
    int (*putc)(struct rt_serial_device *serial, char c);
    /* Gives -1 when nothing has arrived. */
    int (*getc)(struct rt_serial_device *serial);
    rt_size_t (*dma_transmit)(struct rt_serial_device *serial, rt_uint8_t *buf, rt_size_t size,
                              int direction);
};

/* `flag` names the modes that the driver supports. `data` becomes the device's user_data. */
rt_err_t rt_hw_serial_register(struct rt_serial_device *serial, const char *name, rt_uint32_t flag,
                               void *data);
void rt_hw_serial_isr(struct rt_serial_device *serial, int event);

#endif
