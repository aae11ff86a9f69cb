/* A block device, "disk0", in RAM. `pos` and `count` are in blocks, not bytes.
 *
 * Put a breakpoint in disk_write and press F5. Then try, in the finsh terminal:
 *     disk_test 3
 *     device open disk0
 *     device control disk0 geometry
 *     device write disk0 hello 510      (it spans two blocks: watch each be read and written)
 *     device read disk0 16 504
 */
#include <rtthread.h>

#define BLOCK_SIZE 512
#define BLOCK_COUNT 8

/* The driver's own data hangs on the device's user_data. */
struct disk
{
    rt_uint8_t blocks[BLOCK_COUNT][BLOCK_SIZE];
};

static struct disk disk0_data;
static struct rt_device disk0;

static rt_bool_t blocks_exist(rt_off_t pos, rt_size_t count)
{
    if (pos < 0 || pos > BLOCK_COUNT || count > (rt_size_t)(BLOCK_COUNT - pos))
    {
        rt_set_errno(-RT_EINVAL);
        return RT_FALSE;
    }
    return RT_TRUE;
}

static rt_size_t disk_read(rt_device_t dev, rt_off_t pos, void *buffer, rt_size_t count)
{
    struct disk *disk = dev->user_data;

    if (!blocks_exist(pos, count))
    {
        return 0;
    }
    rt_memcpy(buffer, disk->blocks + pos, count * BLOCK_SIZE);
    return count;
}

static rt_size_t disk_write(rt_device_t dev, rt_off_t pos, const void *buffer, rt_size_t count)
{
    struct disk *disk = dev->user_data;

    if (!blocks_exist(pos, count))
    {
        return 0;
    }
    rt_memcpy(disk->blocks + pos, buffer, count * BLOCK_SIZE);
    return count;
}

static rt_err_t disk_control(rt_device_t dev, int cmd, void *args)
{
    struct rt_device_blk_geometry *geometry = args;

    if (cmd != RT_DEVICE_CTRL_BLK_GETGEOME)
    {
        return -RT_ENOSYS;
    }
    geometry->sector_count = BLOCK_COUNT;
    geometry->bytes_per_sector = BLOCK_SIZE;
    geometry->block_size = BLOCK_SIZE;
    return RT_EOK;
}

/* It needs no init, open or close, so those stay RT_NULL. */
static int disk_register(void)
{
    disk0.type = RT_Device_Class_Block;
    disk0.read = disk_read;
    disk0.write = disk_write;
    disk0.control = disk_control;
    disk0.user_data = &disk0_data;
    return rt_device_register(&disk0, "disk0", RT_DEVICE_FLAG_RDWR);
}
INIT_DEVICE_EXPORT(disk_register);

static int disk_test(rt_off_t block)
{
    static char written[BLOCK_SIZE];
    static char found[BLOCK_SIZE];
    rt_device_t dev = rt_device_find("disk0");

    if (dev == RT_NULL || rt_device_open(dev, RT_DEVICE_OFLAG_RDWR) != RT_EOK)
    {
        rt_kprintf("cannot open disk0\n");
        return -RT_ERROR;
    }
    rt_snprintf(written, sizeof(written), "this is block %d", block);
    if (rt_device_write(dev, block, written, 1) == 1 && rt_device_read(dev, block, found, 1) == 1)
    {
        rt_kprintf("disk0 holds: %s\n", found);
    }
    else
    {
        rt_kprintf("disk0 failed with error %d\n", rt_get_errno());
    }
    return rt_device_close(dev);
}
FINSH_FUNCTION_EXPORT(disk_test, Write a block of disk0 and read it back);

int main(void)
{
    return disk_test(0);
}
