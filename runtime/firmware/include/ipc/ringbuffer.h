/* A ring of bytes. One writer and one reader may share it with no lock, as long as the writer keeps
 * away from the _force functions. */
#ifndef RT_RINGBUFFER_H
#define RT_RINGBUFFER_H

#include <rtthread.h>

/* A mirror bit flips each time its index wraps. Equal indexes mean empty if the mirrors are equal
 * too, and full if they differ, so every byte of the pool can be used. */
struct rt_ringbuffer
{
    rt_uint8_t *buffer_ptr;
    rt_uint16_t read_mirror : 1;
    rt_uint16_t read_index : 15;
    rt_uint16_t : 0;
    rt_uint16_t write_mirror : 1;
    rt_uint16_t write_index : 15;
    rt_int16_t buffer_size;
};

/* The size is rounded down to a multiple of RT_ALIGN_SIZE. */
void rt_ringbuffer_init(struct rt_ringbuffer *rb, rt_uint8_t *pool, rt_int16_t size);
struct rt_ringbuffer *rt_ringbuffer_create(rt_uint16_t size);
void rt_ringbuffer_destroy(struct rt_ringbuffer *rb);
void rt_ringbuffer_reset(struct rt_ringbuffer *rb);

/* Each gives the number of bytes moved. The _force functions drop the oldest to make room. */
rt_size_t rt_ringbuffer_put(struct rt_ringbuffer *rb, const rt_uint8_t *data, rt_uint16_t length);
rt_size_t rt_ringbuffer_put_force(struct rt_ringbuffer *rb, const rt_uint8_t *data,
                                  rt_uint16_t length);
rt_size_t rt_ringbuffer_putchar(struct rt_ringbuffer *rb, rt_uint8_t ch);
rt_size_t rt_ringbuffer_putchar_force(struct rt_ringbuffer *rb, rt_uint8_t ch);
rt_size_t rt_ringbuffer_get(struct rt_ringbuffer *rb, rt_uint8_t *data, rt_uint16_t length);
rt_size_t rt_ringbuffer_getchar(struct rt_ringbuffer *rb, rt_uint8_t *ch);

rt_size_t rt_ringbuffer_data_len(struct rt_ringbuffer *rb);
rt_size_t rt_ringbuffer_space_len(struct rt_ringbuffer *rb);
rt_uint16_t rt_ringbuffer_get_size(struct rt_ringbuffer *rb);

#endif
