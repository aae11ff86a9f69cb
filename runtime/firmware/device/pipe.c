#include <ipc/pipe.h>
#include "../kernel/internal.h"

/* Interrupts are off while bytes are copied, so a long transfer goes in pieces. */
#define PIECE_SIZE 16

static rt_err_t wait_in(rt_list_t *queue, rt_base_t level)
{
    rt_int32_t timeout = RT_WAITING_FOREVER;

    return rt_wait(queue, RT_IPC_FLAG_FIFO, &timeout, level);
}

static rt_size_t read_piece(rt_pipe_t *pipe, rt_uint8_t *data, rt_size_t size, rt_bool_t wait)
{
    rt_base_t level = rt_hw_interrupt_disable();
    rt_size_t count = rt_ringbuffer_get(&pipe->ringbuffer, data, size);

    while (count == 0 && wait && wait_in(&pipe->suspended_read_list, level) == RT_EOK)
    {
        count = rt_ringbuffer_get(&pipe->ringbuffer, data, size);
    }
    if (count > 0)
    {
        rt_wake_all(&pipe->suspended_write_list, RT_EOK);
    }
    rt_hw_interrupt_enable(level);
    return count;
}

static rt_size_t rt_pipe_read(rt_device_t dev, rt_off_t pos, void *buffer, rt_size_t size)
{
    rt_pipe_t *pipe = (rt_pipe_t *)dev;
    rt_size_t done = 0;
    rt_size_t count = 1;

    RT_UNUSED(pos);
    for (; done < size && count > 0; done += count)
    {
        rt_bool_t wait = done == 0 && (pipe->flag & RT_PIPE_FLAG_BLOCK_RD);
        count = read_piece(pipe, (rt_uint8_t *)buffer + done, MIN(size - done, PIECE_SIZE), wait);
    }
    rt_schedule();
    return done;
}

static rt_size_t write_piece(rt_pipe_t *pipe, const rt_uint8_t *data, rt_size_t size,
                             rt_bool_t wait)
{
    struct rt_ringbuffer *ring = &pipe->ringbuffer;
    rt_base_t level = rt_hw_interrupt_disable();
    rt_size_t count =
        pipe->flag & RT_PIPE_FLAG_FORCE_WR
            ? rt_ringbuffer_put_force(ring, data, MIN(size, (rt_size_t)ring->buffer_size))
            : rt_ringbuffer_put(ring, data, size);

    while (count == 0 && wait && wait_in(&pipe->suspended_write_list, level) == RT_EOK)
    {
        count = rt_ringbuffer_put(ring, data, size);
    }
    if (count > 0)
    {
        rt_wake_all(&pipe->suspended_read_list, RT_EOK);
    }
    rt_hw_interrupt_enable(level);
    return count;
}

static rt_size_t rt_pipe_write(rt_device_t dev, rt_off_t pos, const void *buffer, rt_size_t size)
{
    rt_pipe_t *pipe = (rt_pipe_t *)dev;
    rt_bool_t wait = pipe->flag & RT_PIPE_FLAG_BLOCK_WR;
    rt_size_t done = 0;

    RT_UNUSED(pos);
    while (done < size)
    {
        const rt_uint8_t *data = (const rt_uint8_t *)buffer + done;
        rt_size_t count = write_piece(pipe, data, MIN(size - done, PIECE_SIZE), wait);
        if (count == 0)
        {
            break;
        }
        done += count;
        /* A full pipe is reported at once, since the rest may have to wait for the reader. */
        rt_bool_t full = rt_ringbuffer_space_len(&pipe->ringbuffer) == 0;
        if (dev->rx_indicate != RT_NULL && (done == size || full))
        {
            dev->rx_indicate(dev, rt_ringbuffer_data_len(&pipe->ringbuffer));
        }
    }
    rt_schedule();
    return done;
}

rt_err_t rt_pipe_init(rt_pipe_t *pipe, const char *name, enum rt_pipe_flag flag, rt_uint8_t *buf,
                      rt_size_t size)
{
    if (size < RT_ALIGN_SIZE || size > INT16_MAX)
    {
        return -RT_EINVAL;
    }
    if (rt_device_is_registered(&pipe->parent))
    {
        return -RT_ERROR;
    }
    rt_memset(pipe, 0, sizeof(*pipe));
    rt_ringbuffer_init(&pipe->ringbuffer, buf, size);
    rt_list_init(&pipe->suspended_read_list);
    rt_list_init(&pipe->suspended_write_list);
    pipe->flag = flag;
    pipe->parent.type = RT_Device_Class_Pipe;
    pipe->parent.read = rt_pipe_read;
    pipe->parent.write = rt_pipe_write;
    return rt_device_register(&pipe->parent, name, RT_DEVICE_FLAG_RDWR);
}

rt_err_t rt_pipe_detach(rt_pipe_t *pipe)
{
    rt_ipc_abort(&pipe->suspended_read_list);
    rt_ipc_abort(&pipe->suspended_write_list);
    rt_device_unregister(&pipe->parent);
    rt_schedule();
    return RT_EOK;
}

rt_pipe_t *rt_pipe_create(const char *name, int bufsz)
{
    rt_pipe_t *pipe = bufsz > 0 ? rt_malloc(sizeof(*pipe) + bufsz) : RT_NULL;

    if (pipe != RT_NULL &&
        rt_pipe_init(pipe, name, RT_PIPE_FLAG_NONBLOCK_RDWR, (void *)(pipe + 1), bufsz) != RT_EOK)
    {
        rt_free(pipe);
        return RT_NULL;
    }
    return pipe;
}

int rt_pipe_delete(const char *name)
{
    rt_device_t dev = rt_device_find(name);

    if (dev == RT_NULL || dev->read != rt_pipe_read)
    {
        return -RT_EINVAL;
    }
    if (dev->ref_count > 0)
    {
        return -RT_EBUSY;
    }
    rt_pipe_detach((rt_pipe_t *)dev);
    rt_free(dev);
    return RT_EOK;
}
