/* The buffers that wait for a serial port's DMA. */
#ifndef SERIAL_DMA_QUEUE_H
#define SERIAL_DMA_QUEUE_H

#include <drivers/serial.h>

/* Gives the number of buffers ahead of this one. If the queue is full it waits, or gives -RT_EFULL
 * where waiting is not allowed. It gives -RT_ERROR if the port is closed meanwhile. */
int rt_serial_dma_enqueue(struct rt_serial_device *serial, const rt_uint8_t *data, rt_size_t size);
/* Starts the next buffer, if there is one, and gives the one that has been sent. */
void *rt_serial_dma_advance(struct rt_serial_device *serial);
/* Waits for the queued buffers, but no longer than the line needs for them. */
void rt_serial_dma_drain(struct rt_serial_device *serial);

#endif
