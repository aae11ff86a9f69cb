/* The kernel's own text and memory functions, so that it needs no C library. */
#include <rtthread.h>

typedef rt_uint32_t __attribute__((may_alias)) any_word;

void *rt_memset(void *destination, int value, rt_size_t count)
{
    rt_uint8_t *to = destination;

    /* Stacks and .bss are large and aligned, so most bytes go four at a time. */
    if ((rt_ubase_t)to % sizeof(any_word) == 0)
    {
        any_word word = (rt_uint8_t)value * 0x01010101u;
        for (; count >= sizeof(word); count -= sizeof(word), to += sizeof(word))
        {
            *(any_word *)to = word;
        }
    }
    while (count-- > 0)
    {
        *to++ = value;
    }
    return destination;
}

void *rt_memcpy(void *destination, const void *source, rt_size_t count)
{
    rt_uint8_t *to = destination;
    const rt_uint8_t *from = source;

    while (count-- > 0)
    {
        *to++ = *from++;
    }
    return destination;
}

void *rt_memmove(void *destination, const void *source, rt_size_t count)
{
    rt_uint8_t *to = destination;
    const rt_uint8_t *from = source;

    if (to <= from)
    {
        return rt_memcpy(destination, source, count);
    }
    while (count-- > 0)
    {
        to[count] = from[count];
    }
    return destination;
}

rt_int32_t rt_memcmp(const void *left, const void *right, rt_size_t count)
{
    const rt_uint8_t *left_bytes = left;
    const rt_uint8_t *right_bytes = right;

    for (rt_size_t index = 0; index < count; index++)
    {
        if (left_bytes[index] != right_bytes[index])
        {
            return left_bytes[index] - right_bytes[index];
        }
    }
    return 0;
}

rt_size_t rt_strnlen(const char *text, rt_size_t limit)
{
    rt_size_t length = 0;

    while (length < limit && text[length] != '\0')
    {
        length++;
    }
    return length;
}

rt_size_t rt_strlen(const char *text)
{
    return rt_strnlen(text, SIZE_MAX);
}

char *rt_strcpy(char *destination, const char *source)
{
    return rt_memcpy(destination, source, rt_strlen(source) + 1);
}

/* Like strncpy, it pads with zeros, and leaves no terminator if the source fills `count`. */
char *rt_strncpy(char *destination, const char *source, rt_size_t count)
{
    rt_size_t length = rt_strnlen(source, count);

    rt_memset(destination + length, 0, count - length);
    return rt_memcpy(destination, source, length);
}

char *rt_strdup(const char *text)
{
    char *copy = rt_malloc(rt_strlen(text) + 1);

    return copy != RT_NULL ? rt_strcpy(copy, text) : RT_NULL;
}

rt_int32_t rt_strncmp(const char *left, const char *right, rt_size_t count)
{
    for (; count > 0; count--, left++, right++)
    {
        if (*left != *right || *left == '\0')
        {
            return (rt_uint8_t)*left - (rt_uint8_t)*right;
        }
    }
    return 0;
}

rt_int32_t rt_strcmp(const char *left, const char *right)
{
    return rt_strncmp(left, right, SIZE_MAX);
}

static int to_lower(rt_uint8_t character)
{
    return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
}

rt_int32_t rt_strcasecmp(const char *left, const char *right)
{
    while (*left != '\0' && to_lower(*left) == to_lower(*right))
    {
        left++;
        right++;
    }
    return to_lower(*left) - to_lower(*right);
}

char *rt_strstr(const char *text, const char *wanted)
{
    rt_size_t length = rt_strlen(wanted);

    while (rt_strncmp(text, wanted, length) != 0)
    {
        if (*text++ == '\0')
        {
            return RT_NULL;
        }
    }
    return (char *)text;
}

int __rt_ffs(int value)
{
    return __builtin_ffs(value);
}
