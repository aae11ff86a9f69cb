/* Running a line. It may be written as a command, `name one 2`, or as a call, `name("one", 2)`, and
 * either form reaches either kind of exported function. */
#include "finsh_internal.h"

#define COMMAND_PREFIX "__cmd_"
#define PREFIX_LENGTH (sizeof(COMMAND_PREFIX) - 1)
#define MOST_FUNCTION_ARGUMENTS 8

typedef int (*command_t)(int argc, char **argv);
/* The caller removes the arguments, so a function that takes fewer can be called this way too. */
typedef rt_base_t (*function_t)(rt_base_t, rt_base_t, rt_base_t, rt_base_t, rt_base_t, rt_base_t,
                                rt_base_t, rt_base_t);

struct words
{
    int count;
    char *text[FINSH_ARG_MAX + 1];
    rt_bool_t quoted[FINSH_ARG_MAX];
    rt_bool_t is_call;
};

static rt_bool_t is_command(const struct finsh_syscall *call)
{
    return rt_strncmp(call->name, COMMAND_PREFIX, PREFIX_LENGTH) == 0;
}

const char *finsh_syscall_name(const struct finsh_syscall *call)
{
    return is_command(call) ? call->name + PREFIX_LENGTH : call->name;
}

/* Prefers the kind that suits the form, and then the application's entries, which come last. */
static const struct finsh_syscall *find_syscall(const char *name, rt_bool_t is_call)
{
    const struct finsh_syscall *found = RT_NULL;

    for (const struct finsh_syscall *call = __fsymtab_start; call < __fsymtab_end; call++)
    {
        if (rt_strcmp(finsh_syscall_name(call), name) == 0 &&
            (found == RT_NULL || is_command(found) == is_call || is_command(call) != is_call))
        {
            found = call;
        }
    }
    return found;
}

rt_bool_t finsh_syscall_is_listed(const struct finsh_syscall *call)
{
    return find_syscall(finsh_syscall_name(call), RT_FALSE) == call;
}

/* 16 or more if it is no digit. */
static rt_ubase_t digit_value(char digit)
{
    char lower = digit | ('a' - 'A');

    if (digit >= '0' && digit <= '9')
    {
        return digit - '0';
    }
    return lower >= 'a' ? lower - 'a' + 10 : 16;
}

rt_bool_t finsh_parse_number(const char *text, rt_base_t *value)
{
    if (text[0] == '\'' && text[1] != '\0' && text[2] == '\'' && text[3] == '\0')
    {
        *value = text[1];
        return RT_TRUE;
    }

    rt_bool_t negative = *text == '-';
    rt_ubase_t base = 10;
    rt_ubase_t number = 0;

    text += negative;
    if (text[0] == '0' && (text[1] == 'x' || text[1] == 'X' || text[1] == 'b'))
    {
        base = text[1] == 'b' ? 2 : 16;
        text += 2;
    }
    do
    {
        rt_ubase_t digit = digit_value(*text);
        if (digit >= base || number > (RT_UINT32_MAX - digit) / base)
        {
            return RT_FALSE;
        }
        number = number * base + digit;
    } while (*++text != '\0');
    *value = negative ? -number : number;
    return RT_TRUE;
}

static rt_bool_t is_one_of(char character, const char *set)
{
    while (*set != '\0' && *set != character)
    {
        set++;
    }
    return *set != '\0';
}

static char *skip(char *text, const char *set)
{
    while (is_one_of(*text, set))
    {
        text++;
    }
    return text;
}

/* Reads what follows a backslash, and leaves *text at its last character. */
static char read_escape(char **text)
{
    char *letter = *text;

    if (*letter == 'x' && digit_value(letter[1]) < 16 && digit_value(letter[2]) < 16)
    {
        *text += 2;
        return digit_value(letter[1]) * 16 + digit_value(letter[2]);
    }
    switch (*letter)
    {
    case 'n':
        return '\n';
    case 'r':
        return '\r';
    case 't':
        return '\t';
    default:
        return *letter;
    }
}

/* Undoes the escapes in place. Gives what follows the closing quote, or RT_NULL if there is none.
 */
static char *read_string(char *text)
{
    char *to = text;

    for (; *text != '"'; text++)
    {
        if (*text == '\0')
        {
            return RT_NULL;
        }
        if (*text == '\\' && text[1] != '\0')
        {
            text++;
            *to++ = read_escape(&text);
        }
        else
        {
            *to++ = *text;
        }
    }
    *to = '\0';
    return text + 1;
}

static char *read_bare_word(char *text, const char *separators)
{
    /* A quoted character may be a separator. */
    if (text[0] == '\'' && text[1] != '\0' && text[2] == '\'')
    {
        text += 2;
    }
    while (*text != '\0' && !is_one_of(*text, separators))
    {
        text++;
    }
    if (*text != '\0')
    {
        *text++ = '\0';
    }
    return text;
}

/* Turns `name(arguments);` into `name arguments`, and tells whether the line had that form. */
static rt_bool_t unwrap_call(char *line)
{
    char *open = skip(line, " ");
    char *close = line + rt_strlen(line);

    while (*open != '\0' && !is_one_of(*open, " ("))
    {
        open++;
    }
    open = skip(open, " ");
    while (close > open && is_one_of(close[-1], " ;"))
    {
        close--;
    }
    if (*open != '(' || close[-1] != ')')
    {
        return RT_FALSE;
    }
    *open = ' ';
    close[-1] = '\0';
    return RT_TRUE;
}

/* Gives what is wrong with the line, or RT_NULL. */
static const char *split_line(char *line, struct words *words)
{
    words->count = 0;
    words->is_call = unwrap_call(line);
    const char *separators = words->is_call ? " \t," : " \t\r\n";

    while (*(line = skip(line, separators)) != '\0')
    {
        if (words->count == FINSH_ARG_MAX)
        {
            return "too many arguments";
        }
        rt_bool_t quoted = *line == '"';
        words->quoted[words->count] = quoted;
        words->text[words->count++] = line + quoted;
        line = quoted ? read_string(line + 1) : read_bare_word(line, separators);
        if (line == RT_NULL)
        {
            return "a string has no closing quote";
        }
    }
    words->text[words->count] = RT_NULL;
    return RT_NULL;
}

/* Gives what is wrong with the arguments, or RT_NULL. */
static const char *call_function(function_t function, struct words *words, rt_base_t *result)
{
    rt_base_t values[MOST_FUNCTION_ARGUMENTS];

    if (words->count - 1 > MOST_FUNCTION_ARGUMENTS)
    {
        return "too many arguments";
    }
    rt_memset(values, 0, sizeof(values));
    for (int index = 1; index < words->count; index++)
    {
        if (!words->quoted[index] && finsh_parse_number(words->text[index], &values[index - 1]))
        {
            continue;
        }
        if (!words->quoted[index] && words->is_call)
        {
            return "an argument must be a number, or a string in double quotes";
        }
        values[index - 1] = (rt_base_t)words->text[index];
    }
    *result = function(values[0], values[1], values[2], values[3], values[4], values[5], values[6],
                       values[7]);
    return RT_NULL;
}

static const char *run_words(struct words *words, rt_base_t *result)
{
    const struct finsh_syscall *call = find_syscall(words->text[0], words->is_call);

    if (call == RT_NULL)
    {
        return "command not found";
    }
    if (is_command(call))
    {
        *result = ((command_t)call->func)(words->count, words->text);
        return RT_NULL;
    }
    return call_function((function_t)call->func, words, result);
}

int msh_exec(const char *text, rt_size_t length)
{
    char line[FINSH_CMD_SIZE + 1];
    struct words words;
    rt_base_t result = 0;

    if (rt_snprintf(line, sizeof(line), "%.*s", length, text) > FINSH_CMD_SIZE)
    {
        rt_kprintf("The line is longer than %d characters.\n", FINSH_CMD_SIZE);
        return -1;
    }
    const char *problem = split_line(line, &words);
    if (words.count == 0)
    {
        return 0;
    }
    if (problem == RT_NULL)
    {
        problem = run_words(&words, &result);
    }
    if (problem != RT_NULL)
    {
        rt_kprintf("%s: %s.\n", words.text[0], problem);
        return -1;
    }
    if (words.is_call)
    {
        rt_kprintf("\t%d, 0x%08x\n", result, result);
    }
    return result;
}

static int help(void)
{
    rt_kprintf("RT-Thread shell commands:\n");
    for (const struct finsh_syscall *call = __fsymtab_start; call < __fsymtab_end; call++)
    {
        if (finsh_syscall_is_listed(call))
        {
            rt_kprintf("%-16s - %s\n", finsh_syscall_name(call), call->desc);
        }
    }
    return 0;
}
MSH_CMD_EXPORT(help, List the commands);
