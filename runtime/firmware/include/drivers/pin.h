/* Pins, by number. GET_PIN in board.h and rt_pin_get give the numbers. */
#ifndef RT_PIN_H
#define RT_PIN_H

#include <rtthread.h>

#define PIN_NONE (-1)

#define PIN_LOW 0x00
#define PIN_HIGH 0x01

#define PIN_MODE_OUTPUT 0x00
#define PIN_MODE_INPUT 0x01
#define PIN_MODE_INPUT_PULLUP 0x02
#define PIN_MODE_INPUT_PULLDOWN 0x03
#define PIN_MODE_OUTPUT_OD 0x04

#define PIN_IRQ_MODE_RISING 0x00
#define PIN_IRQ_MODE_FALLING 0x01
#define PIN_IRQ_MODE_RISING_FALLING 0x02
#define PIN_IRQ_MODE_HIGH_LEVEL 0x03
#define PIN_IRQ_MODE_LOW_LEVEL 0x04

#define PIN_IRQ_DISABLE 0x00
#define PIN_IRQ_ENABLE 0x01
#define PIN_IRQ_PIN_NONE (-1)

struct rt_device_pin
{
    struct rt_device parent;
    const struct rt_pin_ops *ops;
};

/* The argument of the device's `control`. */
struct rt_device_pin_mode
{
    rt_uint16_t pin;
    rt_uint16_t mode;
};

/* What the device reads and writes. */
struct rt_device_pin_status
{
    rt_uint16_t pin;
    rt_uint16_t status;
};

struct rt_pin_irq_hdr
{
    rt_int16_t pin;
    rt_uint16_t mode;
    void (*hdr)(void *args);
    void *args;
};

struct rt_pin_ops
{
    void (*pin_mode)(struct rt_device *device, rt_base_t pin, rt_base_t mode);
    void (*pin_write)(struct rt_device *device, rt_base_t pin, rt_base_t value);
    int (*pin_read)(struct rt_device *device, rt_base_t pin);
    /* The rest may be RT_NULL. */
    rt_err_t (*pin_attach_irq)(struct rt_device *device, rt_int32_t pin, rt_uint32_t mode,
                               void (*hdr)(void *args), void *args);
    rt_err_t (*pin_detach_irq)(struct rt_device *device, rt_int32_t pin);
    rt_err_t (*pin_irq_enable)(struct rt_device *device, rt_base_t pin, rt_uint32_t enabled);
    rt_base_t (*pin_get)(const char *name);
};

/* There is one pin device, so this replaces the driver that was there. */
int rt_device_pin_register(const char *name, const struct rt_pin_ops *ops, void *user_data);

void rt_pin_mode(rt_base_t pin, rt_base_t mode);
void rt_pin_write(rt_base_t pin, rt_base_t value);
int rt_pin_read(rt_base_t pin);
/* `hdr` runs in the interrupt handler, once rt_pin_irq_enable has been called. */
rt_err_t rt_pin_attach_irq(rt_int32_t pin, rt_uint32_t mode, void (*hdr)(void *args), void *args);
rt_err_t rt_pin_detach_irq(rt_int32_t pin);
rt_err_t rt_pin_irq_enable(rt_base_t pin, rt_uint32_t enabled);
/* The number of "PB.5" or "PB5", or -RT_EINVAL. */
rt_base_t rt_pin_get(const char *name);

#endif
