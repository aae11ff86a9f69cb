/* The calendar. The device "rtc" keeps it as seconds since 1970, with no time zone, and takes a
 * time_t pointer in RT_DEVICE_CTRL_RTC_GET_TIME and RT_DEVICE_CTRL_RTC_SET_TIME. */
#ifndef RT_RTC_H
#define RT_RTC_H

#include <time.h>
#include <rtthread.h>

/* Each keeps the other's half. Months and days count from 1; years run from 1970 to 2105. */
rt_err_t set_date(rt_uint32_t year, rt_uint32_t month, rt_uint32_t day);
rt_err_t set_time(rt_uint32_t hour, rt_uint32_t minute, rt_uint32_t second);

#endif
