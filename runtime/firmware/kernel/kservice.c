/* The console, assertions and the error number. */
#include "internal.h"

#define PRINT_CHUNK 32

static rt_device_t _console_device;
static rt_err_t handler_errno;
static void (*rt_assert_hook)(const char *condition, const char *function, rt_size_t line);

/* Gives the former console. */
rt_device_t rt_console_set_device(const char *name)
{
    rt_device_t former = _console_device;
    rt_device_t device = rt_device_find(name);

    if (device == RT_NULL || device == former ||
        rt_device_open(device, RT_DEVICE_OFLAG_RDWR | RT_DEVICE_FLAG_STREAM) != RT_EOK)
    {
        return former;
    }
    _console_device = device;
    if (former != RT_NULL)
    {
        rt_device_close(former);
    }
    return former;
}

rt_device_t rt_console_get_device(void)
{
    return _console_device;
}

RT_WEAK void rt_hw_console_output(const char *text)
{
    RT_UNUSED(text);
}

static rt_off_t console_position(void)
{
    rt_uint16_t background_modes = RT_DEVICE_FLAG_INT_TX | RT_DEVICE_FLAG_DMA_TX;

    return _console_device->open_flag & background_modes ? CONSOLE_POLLED_POS : 0;
}

/* The text is formatted once for each chunk of it. That way any length fits in a small buffer on
 * the caller's stack, and threads and handlers can print at once without spoiling each other's. */
int rt_kprintf(const char *format, ...)
{
    char chunk[PRINT_CHUNK];
    struct rt_text_window window = {chunk, sizeof(chunk) - 1, 0, 0};

    for (;; window.start += window.size)
    {
        va_list args;
        va_start(args, format);
        rt_format(&window, format, args);
        va_end(args);
        if (window.length <= window.start)
        {
            return window.length;
        }

        rt_size_t length = MIN(window.length - window.start, window.size);
        chunk[length] = '\0';
        if (_console_device != RT_NULL)
        {
            rt_device_write(_console_device, console_position(), chunk, length);
        }
        else
        {
            rt_hw_console_output(chunk);
        }
        if (window.start + length == window.length)
        {
            return window.length;
        }
    }
}

void rt_kputs(const char *text)
{
    rt_kprintf("%s", text);
}

void rt_show_version(void)
{
    rt_kprintf("RT-Thread Driver Lab firmware, compatible with RT-Thread %d.%d.%d\n", RT_VERSION,
               RT_SUBVERSION, RT_REVISION);
}

void rt_assert_set_hook(void (*hook)(const char *condition, const char *function, rt_size_t line))
{
    rt_assert_hook = hook;
}

void rt_assert_handler(const char *condition, const char *function, rt_size_t line)
{
    if (rt_assert_hook != RT_NULL)
    {
        rt_assert_hook(condition, function, line);
        return;
    }
    rt_kprintf("(%s) assertion failed at function:%s, line number:%d\n", condition, function, line);
    for (;;)
    {
    }
}

static rt_err_t *errno_location(void)
{
    rt_thread_t thread = rt_thread_self();

    return thread == RT_NULL || rt_hw_in_handler() ? &handler_errno : &thread->error;
}

rt_err_t rt_get_errno(void)
{
    return *errno_location();
}

void rt_set_errno(rt_err_t error)
{
    *errno_location() = error;
}
