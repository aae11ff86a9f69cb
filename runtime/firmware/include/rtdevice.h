/* The driver frameworks, and the helpers that drivers use. */
#ifndef RT_DEVICE_H
#define RT_DEVICE_H

#include <rtthread.h>

#include <ipc/completion.h>
#include <ipc/ringbuffer.h>
#include <ipc/pipe.h>

#include <drivers/block.h>
#include <drivers/hwtimer.h>
#include <drivers/i2c.h>
#include <drivers/i2c-bit-ops.h>
#include <drivers/pin.h>
#include <drivers/rtc.h>
#include <drivers/serial.h>
#include <drivers/spi.h>

#endif
