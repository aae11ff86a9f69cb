/* A pipe is a device that gives back what was written to it. A write calls its rx_indicate. */
#ifndef RT_PIPE_H
#define RT_PIPE_H

#include <ipc/ringbuffer.h>

enum rt_pipe_flag
{
    RT_PIPE_FLAG_NONBLOCK_RDWR = 0x00,
    RT_PIPE_FLAG_BLOCK_RD = 0x01, /* a read waits until there is something */
    RT_PIPE_FLAG_BLOCK_WR = 0x02, /* a write waits until all of it is in */
    RT_PIPE_FLAG_FORCE_WR = 0x04  /* a write drops the oldest bytes to make room */
};

struct rt_pipe_device
{
    struct rt_device parent;
    struct rt_ringbuffer ringbuffer;
    enum rt_pipe_flag flag;
    rt_list_t suspended_read_list;
    rt_list_t suspended_write_list;
};
typedef struct rt_pipe_device rt_pipe_t;

rt_err_t rt_pipe_init(rt_pipe_t *pipe, const char *name, enum rt_pipe_flag flag, rt_uint8_t *buf,
                      rt_size_t size);
rt_err_t rt_pipe_detach(rt_pipe_t *pipe);
/* A pipe on the heap that never waits. */
rt_pipe_t *rt_pipe_create(const char *name, int bufsz);
/* -RT_EBUSY while it is open. */
int rt_pipe_delete(const char *name);

#endif
