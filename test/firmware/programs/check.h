/* Each CASE runs once at start-up, in a thread of priority 10, and prints its verdict. Only
 * RT-Thread's public interface is used here, so a program can run on the real one too. */
#include <rtdevice.h>
#include <rthw.h>
#include <rtthread.h>

#define MAIN_PRIORITY 10

static int failures;

#define EQUAL(actual, expected) check_number((long)(actual), (long)(expected), #actual, __LINE__)
#define SAME(actual, expected) check_text((const char *)(actual), expected, #actual, __LINE__)
#define CHECK(condition) check_number(!!(condition), 1, #condition, __LINE__)

rt_inline void check_number(long actual, long expected, const char *source, int line)
{
    if (actual != expected)
    {
        failures++;
        rt_kprintf("  line %d: %.60s is %ld, not %ld\n", line, source, actual, expected);
    }
}

rt_inline void check_text(const char *actual, const char *expected, const char *source, int line)
{
    if (rt_strcmp(actual, expected) != 0)
    {
        failures++;
        rt_kprintf("  line %d: %.40s is \"%s\", not \"%s\"\n", line, source, actual, expected);
    }
}

/* The order in which things happened, a letter each. */
static char story[32];

rt_inline void tell(char letter)
{
    rt_size_t length = rt_strlen(story);

    story[length] = letter;
    story[length + 1] = '\0';
}

rt_inline rt_thread_t prepare(void (*entry)(void *), rt_ubase_t parameter, rt_uint8_t priority)
{
    return rt_thread_create("helper", entry, (void *)parameter, 768, priority, 5);
}

rt_inline rt_thread_t spawn(void (*entry)(void *), rt_ubase_t parameter, rt_uint8_t priority)
{
    rt_thread_t thread = prepare(entry, parameter, priority);

    rt_thread_startup(thread);
    return thread;
}

static int run_case(const char *title, void (*body)(void))
{
    /* Lets the last case's threads end, and starts on the edge of a tick. */
    rt_thread_delay(3);
    failures = 0;
    story[0] = '\0';
    body();
    rt_kprintf("%s ", failures == 0 ? "ok" : "FAILED");
    rt_kprintf("%s\n", title);
    return 0;
}

#define CASE_AT(title, line)                                                                       \
    static void case_##line(void);                                                                 \
    static int run_##line(void)                                                                    \
    {                                                                                              \
        return run_case(title, case_##line);                                                       \
    }                                                                                              \
    INIT_APP_EXPORT(run_##line);                                                                   \
    static void case_##line(void)
#define CASE_ON(title, line) CASE_AT(title, line)
#define CASE(title) CASE_ON(title, __LINE__)

int main(void)
{
    rt_kprintf("all cases have run\n");
    return 0;
}
