/* The shell. */
#ifndef FINSH_H
#define FINSH_H

#include <rtthread.h>

int finsh_system_init(void);
/* Makes the shell read from another device. Its output goes to the console. */
void finsh_set_device(const char *device_name);
const char *finsh_get_device(void);
void finsh_set_echo(rt_uint32_t echo);
rt_uint32_t finsh_get_echo(void);

/* Runs one line. Gives the command's result, or -1 if there is none. */
int msh_exec(const char *text, rt_size_t length);

#endif
