/* RT-Thread 2 declares rt_components_init and the shell through a header of this name. */
#include <finsh.h>
