/* The demo: the shell, and a device of each kind to try it on. */
#include <blk_ram.h>
#include <board.h>

#define RAM_DISK_BLOCKS 8
#define RAM_DISK_BLOCK_SIZE 512
#define PIPE_SIZE 64

int rt_application_init(void)
{
    rt_hw_board_parts_init();
    rt_blk_ram_register("ram0", RAM_DISK_BLOCKS, RAM_DISK_BLOCK_SIZE);
    rt_pipe_create("pipe0", PIPE_SIZE);
    rt_kprintf("Type help for the commands, or try list_device.\n");
    return 0;
}
