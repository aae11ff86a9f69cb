/* The demo: the shell, and a device of each kind to try it on. */
#include <rtthread.h>

int rt_application_init(void)
{
    rt_kprintf("Type help for the commands, or try list_device.\n");
    return 0;
}
