/* printf-style formatting: %d %i %u %x %X %o %b %p %c %s %%, with the flags - 0 + space #, a width
 * and a precision (also as *), and the sizes hh h l ll z. Frames are kept small, since this runs on
 * the stack of whichever thread prints. */
#include "internal.h"

#define NO_PRECISION (-1)

struct conversion
{
    rt_uint64_t number;
    rt_int16_t width;
    rt_int16_t precision;
    rt_uint8_t bits; /* the size of the argument */
    char sign;       /* what stands before the number, or 0 */
    rt_uint8_t left : 1;
    rt_uint8_t zeros : 1;
    rt_uint8_t prefix : 1;
};

static void emit(struct rt_text_window *window, char character, int count)
{
    for (; count > 0; count--, window->length++)
    {
        /* Before the window's start, the difference wraps round to a huge number. */
        if (window->length - window->start < window->size)
        {
            window->buffer[window->length - window->start] = character;
        }
    }
}

static const char *parse_flags(const char *format, struct conversion *conversion)
{
    for (;; format++)
    {
        switch (*format)
        {
        case '-':
            conversion->left = RT_TRUE;
            break;
        case '0':
            conversion->zeros = RT_TRUE;
            break;
        case '#':
            conversion->prefix = RT_TRUE;
            break;
        case '+':
        case ' ':
            conversion->sign = conversion->sign == '+' ? '+' : *format;
            break;
        default:
            return format;
        }
    }
}

static const char *parse_count(const char *format, rt_int16_t *count, va_list *args)
{
    if (*format == '*')
    {
        *count = va_arg(*args, int);
        return format + 1;
    }
    for (*count = 0; *format >= '0' && *format <= '9'; format++)
    {
        *count = *count * 10 + *format - '0';
    }
    return format;
}

/* Reads all between the % and the letter. */
static const char *parse_conversion(const char *format, struct conversion *conversion,
                                    va_list *args)
{
    rt_memset(conversion, 0, sizeof(*conversion));
    format = parse_count(parse_flags(format, conversion), &conversion->width, args);
    if (conversion->width < 0)
    {
        conversion->left = RT_TRUE;
        conversion->width = -conversion->width;
    }
    conversion->precision = NO_PRECISION;
    if (*format == '.')
    {
        format = parse_count(format + 1, &conversion->precision, args);
    }
    for (conversion->bits = 32; *format == 'h' || *format == 'l' || *format == 'z'; format++)
    {
        if (*format == 'h')
        {
            conversion->bits /= 2;
        }
        else if (format[0] == 'l' && format[1] == 'l')
        {
            conversion->bits = 64;
        }
    }
    return format;
}

static void fetch_number(struct conversion *conversion, rt_bool_t is_signed, va_list *args)
{
    rt_bool_t negative;

    if (conversion->bits == 64)
    {
        rt_int64_t value = va_arg(*args, rt_int64_t);
        negative = is_signed && value < 0;
        conversion->number = negative ? -(rt_uint64_t)value : (rt_uint64_t)value;
    }
    else
    {
        rt_uint32_t mask = RT_UINT32_MAX >> (32 - conversion->bits);
        rt_uint32_t value = va_arg(*args, unsigned int) & mask;
        negative = is_signed && value > mask / 2;
        conversion->number = negative ? -value & mask : value;
    }
    if (negative || !is_signed)
    {
        conversion->sign = negative ? '-' : 0;
    }
}

/* Divides in place and gives the remainder. The core cannot divide 64 bits at once, so this is
 * long division, 16 bits at a time. */
static rt_uint32_t divide(rt_uint64_t *number, rt_uint32_t base)
{
    typedef rt_uint16_t __attribute__((may_alias)) part_t;
    rt_uint32_t remainder = 0;

    for (int index = sizeof(*number) / sizeof(part_t) - 1; index >= 0; index--)
    {
        remainder = remainder << 16 | ((part_t *)number)[index];
        ((part_t *)number)[index] = remainder / base;
        remainder %= base;
    }
    return remainder;
}

static int count_digits(rt_uint64_t number, rt_uint8_t base)
{
    int count = 0;

    for (; number != 0; count++)
    {
        divide(&number, base);
    }
    return count;
}

/* Digits come out last first, so they are written backwards, from where the number will end. */
static void emit_digits(struct rt_text_window *window, struct conversion *conversion,
                        rt_uint8_t base, char ten)
{
    rt_size_t end = window->length + conversion->precision;

    for (rt_size_t place = 1; place <= (rt_size_t)conversion->precision; place++)
    {
        rt_uint32_t digit = divide(&conversion->number, base);
        window->length = end - place;
        emit(window, digit < 10 ? '0' + digit : ten + digit - 10, 1);
    }
    window->length = end;
}

static void emit_number(struct rt_text_window *window, struct conversion *conversion,
                        rt_uint8_t base, char letter)
{
    int digits = count_digits(conversion->number, base);
    int hex_prefix = conversion->prefix && base == 16 && digits > 0;
    int room = conversion->width - (conversion->sign != 0) - 2 * hex_prefix;

    digits += conversion->prefix && base == 8;
    if (conversion->precision < 0)
    {
        conversion->precision = conversion->zeros && !conversion->left && room > 0 ? room : 1;
    }
    if (conversion->precision < digits)
    {
        conversion->precision = digits;
    }
    room -= conversion->precision;

    emit(window, ' ', conversion->left ? 0 : room);
    emit(window, conversion->sign, conversion->sign != 0);
    emit(window, '0', hex_prefix);
    emit(window, letter, hex_prefix);
    emit_digits(window, conversion, base, letter == 'X' ? 'A' : 'a');
    emit(window, ' ', conversion->left ? room : 0);
}

static void emit_text(struct rt_text_window *window, struct conversion *conversion,
                      const char *text)
{
    text = text != RT_NULL ? text : "(NULL)";
    /* NO_PRECISION, taken as unsigned, is no limit. */
    int length = rt_strnlen(text, conversion->precision);

    emit(window, ' ', conversion->left ? 0 : conversion->width - length);
    for (int index = 0; index < length; index++)
    {
        emit(window, text[index], 1);
    }
    emit(window, ' ', conversion->left ? conversion->width - length : 0);
}

/* 0 if the letter is not a number's. */
static rt_uint8_t base_of(char letter)
{
    switch (letter)
    {
    case 'd':
    case 'i':
    case 'u':
        return 10;
    case 'x':
    case 'X':
    case 'p':
        return 16;
    case 'o':
        return 8;
    case 'b':
        return 2;
    default:
        return 0;
    }
}

void rt_format(struct rt_text_window *window, const char *format, va_list args)
{
    struct conversion conversion;

    for (window->length = 0; *format != '\0'; format++)
    {
        if (*format != '%')
        {
            emit(window, *format, 1);
            continue;
        }
        format = parse_conversion(format + 1, &conversion, &args);
        if (*format == 'p' && conversion.width == 0)
        {
            conversion.precision = 2 * sizeof(void *);
        }

        if (base_of(*format) != 0)
        {
            fetch_number(&conversion, *format == 'd' || *format == 'i', &args);
            emit_number(window, &conversion, base_of(*format), *format == 'p' ? 'x' : *format);
        }
        else if (*format == 's')
        {
            emit_text(window, &conversion, va_arg(args, const char *));
        }
        else if (*format == 'c')
        {
            emit(window, ' ', conversion.left ? 0 : conversion.width - 1);
            emit(window, va_arg(args, int), 1);
            emit(window, ' ', conversion.left ? conversion.width - 1 : 0);
        }
        else if (*format == '\0')
        {
            break;
        }
        else
        {
            emit(window, '%', 1);
            emit(window, *format, *format != '%');
        }
    }
}

/* Gives the length that the whole text has, even when `size` cuts it short. */
int rt_vsnprintf(char *buffer, rt_size_t size, const char *format, va_list args)
{
    struct rt_text_window window = {buffer, size, 0, 0};

    rt_format(&window, format, args);
    if (size > 0)
    {
        buffer[MIN(window.length, size - 1)] = '\0';
    }
    return window.length;
}

int rt_vsprintf(char *buffer, const char *format, va_list args)
{
    return rt_vsnprintf(buffer, INT32_MAX, format, args);
}

int rt_snprintf(char *buffer, rt_size_t size, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    int length = rt_vsnprintf(buffer, size, format, args);
    va_end(args);
    return length;
}

int rt_sprintf(char *buffer, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    int length = rt_vsprintf(buffer, format, args);
    va_end(args);
    return length;
}
