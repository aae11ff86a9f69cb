/* Bytes on block devices. A range is cut into a partial first block, whole blocks, and a partial
 * last block. */
#include <drivers/block.h>
#include "../kernel/internal.h"

rt_bool_t rt_block_check_range(const struct rt_device_blk_geometry *geometry, rt_off_t pos,
                               rt_size_t count)
{
    if (pos < 0 || count > geometry->sector_count ||
        (rt_size_t)pos > geometry->sector_count - count)
    {
        rt_set_errno(-RT_EINVAL);
        return RT_FALSE;
    }
    return RT_TRUE;
}

rt_err_t rt_block_control(const struct rt_device_blk_geometry *geometry, int cmd, void *args)
{
    switch (cmd)
    {
    case RT_DEVICE_CTRL_BLK_GETGEOME:
        if (args == RT_NULL)
        {
            return -RT_EINVAL;
        }
        rt_memcpy(args, geometry, sizeof(*geometry));
        return RT_EOK;
    case RT_DEVICE_CTRL_BLK_SYNC:
        return RT_EOK;
    default:
        return -RT_ENOSYS;
    }
}

struct transfer
{
    rt_device_t dev;
    rt_bool_t writing;
    rt_size_t block_size;
};

static rt_size_t move_whole_blocks(const struct transfer *transfer, rt_off_t pos, rt_uint8_t *data,
                                   rt_size_t count)
{
    rt_size_t moved = transfer->writing ? rt_device_write(transfer->dev, pos, data, count)
                                        : rt_device_read(transfer->dev, pos, data, count);

    /* Some drivers return a negative error, which looks like a huge count. */
    return moved <= count ? moved * transfer->block_size : 0;
}

/* To write, the block is read, overlaid and written back. */
static rt_size_t move_part_of_block(const struct transfer *transfer, rt_off_t pos, rt_size_t start,
                                    rt_uint8_t *data, rt_size_t size)
{
    rt_uint8_t *block = rt_malloc(transfer->block_size);
    if (block == RT_NULL)
    {
        rt_set_errno(-RT_ENOMEM);
        return 0;
    }

    rt_bool_t ok = rt_device_read(transfer->dev, pos, block, 1) == 1;
    if (ok && transfer->writing)
    {
        rt_memcpy(block + start, data, size);
        ok = rt_device_write(transfer->dev, pos, block, 1) == 1;
    }
    else if (ok)
    {
        rt_memcpy(data, block + start, size);
    }
    rt_free(block);
    return ok ? size : 0;
}

/* The device's block size, or 0 if it has none or the range is not on it. */
static rt_size_t checked_block_size(rt_device_t dev, rt_size_t offset, rt_size_t size)
{
    struct rt_device_blk_geometry geometry = {0, 0, 0};
    rt_err_t result = -RT_EINVAL;

    if (dev->type == RT_Device_Class_Block && offset + size >= offset)
    {
        result = rt_device_control(dev, RT_DEVICE_CTRL_BLK_GETGEOME, &geometry);
    }
    if (result == RT_EOK &&
        offset + size > (rt_uint64_t)geometry.sector_count * geometry.bytes_per_sector)
    {
        result = -RT_EINVAL;
    }
    if (result != RT_EOK)
    {
        rt_set_errno(result);
        return 0;
    }
    return geometry.bytes_per_sector;
}

static rt_size_t move_bytes(rt_device_t dev, rt_size_t offset, rt_uint8_t *data, rt_size_t size,
                            rt_bool_t writing)
{
    struct transfer transfer = {dev, writing, checked_block_size(dev, offset, size)};
    rt_size_t done = 0;

    while (transfer.block_size > 0 && done < size)
    {
        rt_off_t pos = (offset + done) / transfer.block_size;
        rt_size_t start = (offset + done) % transfer.block_size;
        rt_size_t whole = start == 0 ? (size - done) / transfer.block_size : 0;
        rt_size_t part = MIN(size - done, transfer.block_size - start);
        rt_size_t moved = whole > 0 ? move_whole_blocks(&transfer, pos, data + done, whole)
                                    : move_part_of_block(&transfer, pos, start, data + done, part);
        if (moved == 0)
        {
            break;
        }
        done += moved;
    }
    return done;
}

rt_size_t rt_block_read_bytes(rt_device_t dev, rt_size_t offset, void *buffer, rt_size_t size)
{
    return move_bytes(dev, offset, buffer, size, RT_FALSE);
}

rt_size_t rt_block_write_bytes(rt_device_t dev, rt_size_t offset, const void *buffer,
                               rt_size_t size)
{
    return move_bytes(dev, offset, (void *)buffer, size, RT_TRUE);
}
