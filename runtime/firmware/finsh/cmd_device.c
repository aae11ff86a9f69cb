/* The `device` command: the device manager's calls, one at a time, on any device. */
#include <rtdevice.h>
#include "finsh_internal.h"

#define DEFAULT_READ_SIZE 64
#define BYTES_PER_ROW 16
#define CONTROL_WORDS 8

struct named_value
{
    const char *name;
    rt_uint16_t value;
};

/* Bit 3 is STANDALONE in `flag`, and OPEN in `open_flag`. */
static const struct named_value flag_names[] = {
    {"RDWR", RT_DEVICE_FLAG_RDWR},           {"RDONLY", RT_DEVICE_FLAG_RDONLY},
    {"WRONLY", RT_DEVICE_FLAG_WRONLY},       {"REMOVABLE", RT_DEVICE_FLAG_REMOVABLE},
    {"OPEN", RT_DEVICE_OFLAG_OPEN},          {"ACTIVATED", RT_DEVICE_FLAG_ACTIVATED},
    {"SUSPENDED", RT_DEVICE_FLAG_SUSPENDED}, {"STREAM", RT_DEVICE_FLAG_STREAM},
    {"INT_RX", RT_DEVICE_FLAG_INT_RX},       {"DMA_RX", RT_DEVICE_FLAG_DMA_RX},
    {"INT_TX", RT_DEVICE_FLAG_INT_TX},       {"DMA_TX", RT_DEVICE_FLAG_DMA_TX},
};

static int usage(void)
{
    rt_kprintf("usage: device info|init|close NAME\n"
               "       device open NAME [FLAG]...        such as rdwr int_rx, or 0x103\n"
               "       device read NAME [SIZE [POS]]     SIZE and POS count bytes\n"
               "       device write NAME TEXT [POS]      \"quoted\" TEXT takes \\r \\n \\xNN\n"
               "       device control NAME suspend|resume|geometry|baud RATE\n"
               "       device control NAME CMD [ARG|&WORD...]\n");
    return -RT_EINVAL;
}

static void print_flags(const char *title, rt_uint16_t flags, const char *bit_3)
{
    rt_kprintf("%-9s 0x%04x", title, flags);
    for (const struct named_value *flag = flag_names; flag < flag_names + ARRAY_LENGTH(flag_names);
         flag++)
    {
        if ((flags & flag->value) == flag->value)
        {
            rt_kprintf(" %s", flag->value == RT_DEVICE_OFLAG_OPEN ? bit_3 : flag->name);
            flags &= ~flag->value;
        }
    }
    rt_kprintf("\n");
}

static int print_state(rt_device_t dev)
{
    print_flags("flag", dev->flag, "STANDALONE");
    print_flags("open_flag", dev->open_flag, "OPEN");
    rt_kprintf("ref_count %d\n", dev->ref_count);
    return RT_EOK;
}

static int print_result(rt_err_t result)
{
    static const char *const names[] = {
        "EOK",    "ERROR", "ETIMEOUT", "EFULL", "EEMPTY", "ENOMEM",
        "ENOSYS", "EBUSY", "EIO",      "EINTR", "EINVAL",
    };
    rt_bool_t named = result <= 0 && result >= -RT_EINVAL;

    rt_kprintf(named ? "result    %d (%sRT_%s)\n" : "result    %d\n", result, result < 0 ? "-" : "",
               named ? names[-result] : "");
    return result;
}

static int print_outcome(rt_device_t dev, rt_err_t result)
{
    print_result(result);
    print_state(dev);
    return result;
}

/* A read or write that moved nothing may have left an error number. */
static int print_count(const char *verb, rt_size_t count)
{
    rt_err_t error = count == 0 ? rt_get_errno() : RT_EOK;

    rt_kprintf("%s %d byte%s\n", verb, count, count == 1 ? "" : "s");
    return error != RT_EOK ? print_result(error) : RT_EOK;
}

/* Leaves *value as it is if the word is absent. */
static rt_bool_t parse_optional(int argc, char **argv, int index, rt_base_t *value)
{
    return index >= argc || finsh_parse_number(argv[index], value);
}

static rt_bool_t parse_flag(const char *word, rt_base_t *value)
{
    for (rt_size_t index = 0; index < ARRAY_LENGTH(flag_names); index++)
    {
        if (rt_strcasecmp(word, flag_names[index].name) == 0)
        {
            *value = flag_names[index].value;
            return RT_TRUE;
        }
    }
    return finsh_parse_number(word, value);
}

/* Adds the flags in a word such as rdwr|int_rx. */
static rt_bool_t parse_flags(char *word, rt_uint16_t *flags)
{
    char *bar = rt_strstr(word, "|");
    rt_base_t value;

    if (bar != RT_NULL)
    {
        *bar = '\0';
    }
    if (!parse_flag(word, &value))
    {
        return RT_FALSE;
    }
    *flags |= value;
    return bar == RT_NULL || parse_flags(bar + 1, flags);
}

/* In the functions below, argv[0] is the first word after the device's name. */
static int open_device(rt_device_t dev, int argc, char **argv)
{
    rt_uint16_t oflag = 0;

    for (int index = 0; index < argc; index++)
    {
        if (!parse_flags(argv[index], &oflag))
        {
            return usage();
        }
    }
    if (!(oflag & RT_DEVICE_OFLAG_RDWR))
    {
        oflag |= RT_DEVICE_OFLAG_RDWR;
    }
    return print_outcome(dev, rt_device_open(dev, oflag));
}

static void print_bytes(rt_size_t pos, const rt_uint8_t *data, rt_size_t size)
{
    for (rt_size_t start = 0; start < size; start += BYTES_PER_ROW)
    {
        rt_size_t count = MIN(size - start, BYTES_PER_ROW);
        rt_kprintf("%08x ", pos + start);
        for (rt_size_t index = start; index < start + count; index++)
        {
            rt_kprintf(" %02x", data[index]);
        }
        rt_kprintf("%*s", 3 * (BYTES_PER_ROW - count) + 2, "");
        for (rt_size_t index = start; index < start + count; index++)
        {
            rt_kprintf("%c", data[index] >= ' ' && data[index] <= '~' ? data[index] : '.');
        }
        rt_kprintf("\n");
    }
}

static int read_device(rt_device_t dev, int argc, char **argv)
{
    rt_base_t size = DEFAULT_READ_SIZE;
    rt_base_t pos = 0;

    if (argc > 2 || !parse_optional(argc, argv, 0, &size) || !parse_optional(argc, argv, 1, &pos) ||
        size <= 0)
    {
        return usage();
    }
    rt_uint8_t *data = rt_calloc(1, size);
    if (data == RT_NULL)
    {
        return print_result(-RT_ENOMEM);
    }
    rt_set_errno(RT_EOK);
    rt_size_t count = dev->type == RT_Device_Class_Block ? rt_block_read_bytes(dev, pos, data, size)
                                                         : rt_device_read(dev, pos, data, size);
    int result = print_count("read", count);
    print_bytes(pos, data, count <= (rt_size_t)size ? count : 0);
    rt_free(data);
    return result;
}

static int write_device(rt_device_t dev, int argc, char **argv)
{
    /* Static, since DMA may go on sending it after the command has ended. */
    static char text[FINSH_CMD_SIZE];
    rt_base_t pos = 0;

    if (argc < 1 || argc > 2 || !parse_optional(argc, argv, 1, &pos))
    {
        return usage();
    }
    rt_size_t size = rt_strlen(rt_strcpy(text, argv[0]));
    rt_set_errno(RT_EOK);
    return print_count("wrote", dev->type == RT_Device_Class_Block
                                    ? rt_block_write_bytes(dev, pos, text, size)
                                    : rt_device_write(dev, pos, text, size));
}

static int print_geometry(rt_device_t dev)
{
    struct rt_device_blk_geometry geometry = {0, 0, 0};
    /* On other classes, the same number is another command. */
    rt_err_t result = dev->type == RT_Device_Class_Block
                          ? rt_device_control(dev, RT_DEVICE_CTRL_BLK_GETGEOME, &geometry)
                          : -RT_EINVAL;

    if (result != RT_EOK)
    {
        return print_result(result);
    }
    rt_kprintf("%u blocks of %u bytes\n", geometry.sector_count, geometry.bytes_per_sector);
    return RT_EOK;
}

/* Any character device may be something else, but all serial ports share the console's operations.
 */
static rt_bool_t is_serial_port(rt_device_t dev)
{
    return rt_console_get_device() != RT_NULL && dev->control == rt_console_get_device()->control;
}

static int set_baud(rt_device_t dev, rt_base_t baud)
{
    if (!is_serial_port(dev))
    {
        return print_result(-RT_EINVAL);
    }
    struct serial_configure config = ((struct rt_serial_device *)dev)->config;
    config.baud_rate = baud;
    return print_result(rt_device_control(dev, RT_DEVICE_CTRL_CONFIG, &config));
}

/* Passes a pointer to the words, and shows what the driver left in them. */
static int control_by_pointer(rt_device_t dev, int cmd, int argc, char **argv)
{
    rt_base_t words[CONTROL_WORDS];

    rt_memset(words, 0, sizeof(words));
    for (int index = 0; index < argc; index++)
    {
        const char *word = argv[index][0] == '&' ? argv[index] + 1 : argv[index];
        if (index >= CONTROL_WORDS || !finsh_parse_number(word, &words[index]))
        {
            return usage();
        }
    }
    rt_err_t result = print_outcome(dev, rt_device_control(dev, cmd, words));
    rt_kprintf("arg       %d %d %d %d\n", words[0], words[1], words[2], words[3]);
    return result;
}

static int control_device(rt_device_t dev, int argc, char **argv)
{
    const char *name = argc > 0 ? argv[0] : "";
    rt_base_t cmd;
    rt_base_t arg;
    rt_bool_t has_number = argc == 2 && finsh_parse_number(argv[1], &arg);

    if (rt_strcasecmp(name, "suspend") == 0 || rt_strcasecmp(name, "resume") == 0)
    {
        cmd = rt_strcasecmp(name, "resume") == 0 ? RT_DEVICE_CTRL_RESUME : RT_DEVICE_CTRL_SUSPEND;
        return print_outcome(dev, rt_device_control(dev, cmd, RT_NULL));
    }
    if (rt_strcasecmp(name, "geometry") == 0)
    {
        return print_geometry(dev);
    }
    if (rt_strcasecmp(name, "baud") == 0 && has_number)
    {
        return set_baud(dev, arg);
    }
    if (!finsh_parse_number(name, &cmd))
    {
        return usage();
    }
    return has_number ? print_outcome(dev, rt_device_control(dev, cmd, (void *)arg))
                      : control_by_pointer(dev, cmd, argc - 1, argv + 1);
}

static int device(int argc, char **argv)
{
    if (argc < 3)
    {
        return usage();
    }
    const char *verb = argv[1];
    rt_device_t dev = rt_device_find(argv[2]);
    if (dev == RT_NULL)
    {
        rt_kprintf("device: none is named %s; see list_device\n", argv[2]);
        return -RT_ERROR;
    }
    argc -= 3;
    argv += 3;

    if (rt_strcmp(verb, "info") == 0)
    {
        return print_state(dev);
    }
    if (rt_strcmp(verb, "init") == 0)
    {
        return print_outcome(dev, rt_device_init(dev));
    }
    if (rt_strcmp(verb, "open") == 0)
    {
        return open_device(dev, argc, argv);
    }
    if (rt_strcmp(verb, "close") == 0)
    {
        return print_outcome(dev, rt_device_close(dev));
    }
    if (rt_strcmp(verb, "read") == 0)
    {
        return read_device(dev, argc, argv);
    }
    if (rt_strcmp(verb, "write") == 0)
    {
        return write_device(dev, argc, argv);
    }
    return rt_strcmp(verb, "control") == 0 ? control_device(dev, argc, argv) : usage();
}
MSH_CMD_EXPORT(device, Open, close, read, write or control a device);
