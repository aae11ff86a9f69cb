/* Dates and times on the device "rtc", and the `date` command. */
#include <drivers/rtc.h>
#include "../finsh/finsh_internal.h"

#define FIRST_YEAR 1970
#define LAST_YEAR 2105 /* the last whole one that 32 bits of seconds reach */
#define MONTHS 12
#define MINUTE 60
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)

static rt_uint32_t days_in_month(rt_uint32_t year, rt_uint32_t month)
{
    static const rt_uint8_t days[MONTHS] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    rt_bool_t leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);

    return days[month - 1] + (month == 2 && leap);
}

static rt_err_t control_rtc(int cmd, rt_uint32_t *seconds)
{
    rt_device_t rtc = rt_device_find("rtc");
    time_t value = *seconds;
    rt_err_t result = rtc != RT_NULL ? rt_device_control(rtc, cmd, &value) : -RT_ERROR;

    *seconds = value;
    return result;
}

RT_WEAK rt_err_t set_date(rt_uint32_t year, rt_uint32_t month, rt_uint32_t day)
{
    if (year < FIRST_YEAR || year > LAST_YEAR || month < 1 || month > MONTHS || day < 1 ||
        day > days_in_month(year, month))
    {
        return -RT_EINVAL;
    }
    rt_uint32_t days = day - 1;
    for (rt_uint32_t before = FIRST_YEAR * MONTHS; before < year * MONTHS + month - 1; before++)
    {
        days += days_in_month(before / MONTHS, before % MONTHS + 1);
    }

    rt_uint32_t now = 0;
    rt_err_t result = control_rtc(RT_DEVICE_CTRL_RTC_GET_TIME, &now);
    now = days * DAY + now % DAY;
    return result == RT_EOK ? control_rtc(RT_DEVICE_CTRL_RTC_SET_TIME, &now) : result;
}

RT_WEAK rt_err_t set_time(rt_uint32_t hour, rt_uint32_t minute, rt_uint32_t second)
{
    if (hour >= DAY / HOUR || minute >= HOUR / MINUTE || second >= MINUTE)
    {
        return -RT_EINVAL;
    }
    rt_uint32_t now = 0;
    rt_err_t result = control_rtc(RT_DEVICE_CTRL_RTC_GET_TIME, &now);
    now = now - now % DAY + hour * HOUR + minute * MINUTE + second;
    return result == RT_EOK ? control_rtc(RT_DEVICE_CTRL_RTC_SET_TIME, &now) : result;
}

#ifdef RT_USING_RTC
static void print_date(rt_uint32_t now)
{
    rt_uint32_t days = now / DAY;
    rt_uint32_t months = FIRST_YEAR * MONTHS;

    for (; days >= days_in_month(months / MONTHS, months % MONTHS + 1); months++)
    {
        days -= days_in_month(months / MONTHS, months % MONTHS + 1);
    }
    rt_kprintf("%04d-%02d-%02d %02d:%02d:%02d\n", months / MONTHS, months % MONTHS + 1, days + 1,
               now % DAY / HOUR, now % HOUR / MINUTE, now % MINUTE);
}

static int date(int argc, char **argv)
{
    rt_base_t fields[6];
    rt_bool_t valid = argc == 1 || argc == 1 + ARRAY_LENGTH(fields);
    rt_uint32_t now = 0;

    if (control_rtc(RT_DEVICE_CTRL_RTC_GET_TIME, &now) != RT_EOK)
    {
        rt_kprintf("date: the clock does not run\n");
        return -RT_EIO;
    }
    for (int index = 1; valid && index < argc; index++)
    {
        valid = finsh_parse_number(argv[index], &fields[index - 1]);
    }
    if (valid && argc > 1)
    {
        valid = set_date(fields[0], fields[1], fields[2]) == RT_EOK &&
                set_time(fields[3], fields[4], fields[5]) == RT_EOK;
    }
    if (!valid)
    {
        /* A good date with a bad time changes nothing either. */
        control_rtc(RT_DEVICE_CTRL_RTC_SET_TIME, &now);
        rt_kprintf("usage: date [YEAR MONTH DAY HOUR MINUTE SECOND]\n");
        return -RT_EINVAL;
    }
    control_rtc(RT_DEVICE_CTRL_RTC_GET_TIME, &now);
    print_date(now);
    return RT_EOK;
}
MSH_CMD_EXPORT(date, Show or set the date and time);
#endif
