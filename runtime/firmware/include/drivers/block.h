/* Block devices move whole blocks: reading 2 at position 10 gives blocks 10 and 11. */
#ifndef RT_BLOCK_H
#define RT_BLOCK_H

#include <rtthread.h>

/* For applications: bytes at any offset of an open block device. The bytes around a write survive.
 * They give the number of bytes moved; if that falls short, rt_get_errno tells why. A range that
 * passes the device's end moves nothing. */
rt_size_t rt_block_read_bytes(rt_device_t dev, rt_size_t offset, void *buffer, rt_size_t size);
rt_size_t rt_block_write_bytes(rt_device_t dev, rt_size_t offset, const void *buffer,
                               rt_size_t size);

/* For drivers: whether the blocks exist. If not, it sets the error number to -RT_EINVAL. */
rt_bool_t rt_block_check_range(const struct rt_device_blk_geometry *geometry, rt_off_t pos,
                               rt_size_t count);
/* For drivers: the `control` of a device that writes through. */
rt_err_t rt_block_control(const struct rt_device_blk_geometry *geometry, int cmd, void *args);

#endif
