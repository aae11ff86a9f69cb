/* A RAM disk: the simplest block device. It extends struct rt_device by embedding it first. */
#include "blk_ram.h"
#include "../kernel/internal.h"

struct ram_disk
{
    struct rt_device parent;
    struct rt_device_blk_geometry geometry;
    rt_uint8_t *blocks;
};

static rt_err_t ram_disk_init(rt_device_t dev)
{
    struct ram_disk *disk = (struct ram_disk *)dev;

    disk->blocks = rt_calloc(disk->geometry.sector_count, disk->geometry.bytes_per_sector);
    return disk->blocks != RT_NULL ? RT_EOK : -RT_ENOMEM;
}

static rt_size_t ram_disk_read(rt_device_t dev, rt_off_t pos, void *buffer, rt_size_t count)
{
    struct ram_disk *disk = (struct ram_disk *)dev;
    rt_size_t block_size = disk->geometry.bytes_per_sector;

    if (!rt_block_check_range(&disk->geometry, pos, count))
    {
        return 0;
    }
    rt_memcpy(buffer, disk->blocks + pos * block_size, count * block_size);
    return count;
}

static rt_size_t ram_disk_write(rt_device_t dev, rt_off_t pos, const void *buffer, rt_size_t count)
{
    struct ram_disk *disk = (struct ram_disk *)dev;
    rt_size_t block_size = disk->geometry.bytes_per_sector;

    if (!rt_block_check_range(&disk->geometry, pos, count))
    {
        return 0;
    }
    rt_memcpy(disk->blocks + pos * block_size, buffer, count * block_size);
    return count;
}

static rt_err_t ram_disk_control(rt_device_t dev, int cmd, void *args)
{
    return rt_block_control(&((struct ram_disk *)dev)->geometry, cmd, args);
}

rt_err_t rt_blk_ram_register(const char *name, rt_size_t block_count, rt_size_t block_size)
{
    struct ram_disk *disk = rt_calloc(1, sizeof(*disk));
    if (disk == RT_NULL)
    {
        return -RT_ENOMEM;
    }
    disk->geometry.sector_count = block_count;
    disk->geometry.bytes_per_sector = block_size;
    disk->geometry.block_size = block_size;
    disk->parent.type = RT_Device_Class_Block;
    disk->parent.init = ram_disk_init;
    disk->parent.read = ram_disk_read;
    disk->parent.write = ram_disk_write;
    disk->parent.control = ram_disk_control;
    return rt_device_register_or_free(&disk->parent, name, RT_DEVICE_FLAG_RDWR);
}
