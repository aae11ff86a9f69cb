/* Connects newlib to the kernel, for applications that use the C library: printf writes to the
 * console, malloc uses the kernel's heap, and exit ends the run. The firmware itself uses none of
 * it, so the linker drops all this from an image that does not ask for it. */
#include <errno.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>
#include <rtthread.h>

#define SEMIHOSTING_EXIT_EXTENDED 0x20
#define SEMIHOSTING_APPLICATION_EXIT 0x20026
#define SIGNAL_EXIT_STATUS 128

/* newlib-nano prints %f only if something names this function. The reference costs nothing unless
 * printf or one of its kin is used. */
extern int _printf_float();
int (*const rt_libc_printf_float)() = _printf_float;

RT_WEAK void *_malloc_r(struct _reent *context, size_t size)
{
    RT_UNUSED(context);
    return rt_malloc(size);
}

RT_WEAK void *_calloc_r(struct _reent *context, size_t count, size_t size)
{
    RT_UNUSED(context);
    return rt_calloc(count, size);
}

RT_WEAK void *_realloc_r(struct _reent *context, void *memory, size_t size)
{
    RT_UNUSED(context);
    return rt_realloc(memory, size);
}

RT_WEAK void _free_r(struct _reent *context, void *memory)
{
    RT_UNUSED(context);
    rt_free(memory);
}

RT_WEAK int _write(int file, const char *buffer, int size)
{
    RT_UNUSED(file);
    for (int index = 0; index < size; index++)
    {
        rt_kprintf("%c", buffer[index]);
    }
    return size;
}

/* The shell has the console's input, so stdin is at its end. */
RT_WEAK int _read(int file, char *buffer, int size)
{
    RT_UNUSED(file);
    RT_UNUSED(buffer);
    RT_UNUSED(size);
    return 0;
}

/* Being a terminal makes stdout flush at the end of each line. */
RT_WEAK int _fstat(int file, struct stat *status)
{
    RT_UNUSED(file);
    rt_memset(status, 0, sizeof(*status));
    status->st_mode = S_IFCHR;
    return 0;
}

RT_WEAK int _isatty(int file)
{
    RT_UNUSED(file);
    return RT_TRUE;
}

RT_WEAK int _close(int file)
{
    RT_UNUSED(file);
    return 0;
}

RT_WEAK int _lseek(int file, int offset, int whence)
{
    RT_UNUSED(file);
    RT_UNUSED(offset);
    RT_UNUSED(whence);
    errno = ESPIPE;
    return -1;
}

RT_WEAK void _exit(int status)
{
    rt_uint32_t arguments[] = {SEMIHOSTING_APPLICATION_EXIT, status};
    register rt_uint32_t operation __asm("r0") = SEMIHOSTING_EXIT_EXTENDED;
    register rt_uint32_t *block __asm("r1") = arguments;

    __asm volatile("bkpt 0xAB" ::"r"(operation), "r"(block) : "memory");
    for (;;)
    {
    }
}

RT_WEAK int _getpid(void)
{
    return 1;
}

/* abort comes here. */
RT_WEAK int _kill(int process, int signal)
{
    RT_UNUSED(process);
    _exit(SIGNAL_EXIT_STATUS + signal);
}

RT_WEAK void __assert_func(const char *file, int line, const char *function, const char *condition)
{
    RT_UNUSED(file);
    rt_assert_handler(condition, function, line);
    _exit(1);
}

/* time comes here. */
RT_WEAK int _gettimeofday(struct timeval *now, void *zone)
{
    RT_UNUSED(zone);
    rt_device_t rtc = rt_device_find("rtc");
    time_t seconds = 0;

    if (rtc == RT_NULL || rt_device_init(rtc) != RT_EOK ||
        rt_device_control(rtc, RT_DEVICE_CTRL_RTC_GET_TIME, &seconds) != RT_EOK)
    {
        errno = EIO;
        return -1;
    }
    now->tv_sec = seconds;
    now->tv_usec = 0;
    return 0;
}
