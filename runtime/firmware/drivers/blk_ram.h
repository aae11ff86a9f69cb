#ifndef BLK_RAM_H
#define BLK_RAM_H

#include <rtdevice.h>

/* Registers a RAM disk. Its blocks come from the heap, zeroed, when it is first opened. */
rt_err_t rt_blk_ram_register(const char *name, rt_size_t block_count, rt_size_t block_size);

#endif
