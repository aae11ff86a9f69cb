/* RT-Thread declares part of the shell under this name. */
#include <finsh.h>
